//! Small logs in the layouts of instruments' own programs.

use serde_json::json;

use crate::common::{Lab, codes};
use crate::{each, inspect, lines, log, utf16};

#[test]
fn dynoware() {
    let top = "DynoWare,Version 3.1\nPath:,C:\\cuts\\\nDate:, \nSampling rate [Hz]:,1000\nSamples per channel:,999999\n\
               Cycle No:,1\nTime,Fx,Mz\ns,N,Nm\n";
    let text = format!("{top}8,70,-2\n8.001,72.5,-2.25\n8.002,75,-2.5\n");
    for text in [text.clone(), text.replace(',', ";").replace('.', ",")] {
        let found = log(text);
        assert_eq!(
            [&found["format"], &found["start_s"], &found["rows"]],
            [&json!("Kistler DynoWare"), &json!(8.0), &json!(3)]
        );
        assert_eq!((each(&found, "unit"), each(&found, "mean")), (json!(["N", "Nm"]), json!([72.5, -2.25])));
    }
}

fn lvm(segments: &[String]) -> String {
    format!(
        "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\nTime\t09:51:39,19\n***End_of_Header***\t\n{}",
        segments.concat()
    )
}

#[test]
fn labview_with_no_time_column_and_a_header_for_each_segment() {
    let segment = |value: &str| {
        format!(
            "\t\nChannels\t2\t\t\nSamples\t5\t5\t\nY_Unit_Label\tNewtons\tVolts\t\nX0\t1,0E+0\t1,0E+0\t\nDelta_X\t0,25\t0,25\t\n\
             ***End_of_Header***\t\t\t\nX_Value\tFz (Trigger)\tTip (°C)\tComment\n{}",
            lines(5, |row| format!("\t{value}\t20,5{}", if row == 0 { "\tfirst row" } else { "" }))
        )
    };
    let found = log(lvm(&[segment("1,5"), segment("2,5")]));
    assert_eq!(
        (each(&found, "name"), each(&found, "unit")),
        (json!(["Fz (Trigger)", "Tip"]), json!(["Newtons", "°C"]))
    );
    assert_eq!(
        (each(&found, "mean"), &found["start_s"], &found["end_s"]),
        (json!([2.0, 20.5]), &json!(1.0), &json!(3.25))
    );
    assert!(found["warnings"][0]["message"].as_str().unwrap().contains("two units, `°C` and `Volts`"));
}

#[test]
fn labview_channels_of_different_rates_keep_their_own_times() {
    let text = lvm(&[format!(
        "Channels\t2\nDelta_X\t0,001\t\t0,1\t\n***End_of_Header***\nX_Value\tFz\tX_Value\tFx\tComment\n{}",
        lines(400, |row| format!("{:.3}\t5.0\t{:.1}\t{}.0", row as f64 / 1e3, row as f64 / 10.0, 100 + row % 2))
            .replace('.', ",")
    )]);
    let both = inspect(&text, "").ok().json();
    assert_eq!((each(&both, "numbers"), &both["end_s"], codes(&both)), (json!([400, 400]), &json!(39.9), vec![]));
    let cut = Lab::new().write("two.lvm", text).json("reduce two.lvm --channels Fx --window 10:30");
    crate::common::near(&cut["cuts"][0]["channels"][0]["value"], 100.5, 0.01);
}

#[test]
fn labview_waveform_text() {
    let top = "waveform\tF_0\tF_1\nt0\t15/01/2021  11:54:33,250\t15/01/2021  11:54:33,250\ndelta t\t0,250\t0,250\n\ntime\tF_0\tF_1\n";
    let row = |time: &str| format!("15/01/2021  11:54:{time}\t1,5E+3\t-2,5E-1\n");
    let found = log(format!("{top}{}{}\t\t\n{}\t\t\n", row("33,250"), row("33,500"), row("33,750")));
    assert_eq!((&found["format"], &found["end_s"]), (&json!("LabVIEW waveform text"), &json!(0.5)));
    assert_eq!((each(&found, "mean"), codes(&found)), (json!([1500.0, -0.25]), vec![]));
}

#[test]
fn benchlink() {
    let found = log(utf16(&format!(
        "\u{feff}Name:,Trial\r\nAcquisition Date:,6/03/2023 12:03:09\r\n&Instrument:,34972A,Modules:,1\r\n\
         Channel,Name,Function,Range,Gain,Offset\r\n101,,Temp (Type K),None,1,0\r\n102,,Temp (Type K),None,1,0\r\n\
         Scan,Time,101 (C),Alarm 101,102 (C),Alarm 102\r\n{}",
        lines(4, |row| format!("{},6/03/2023 12:03:1{row}:{},19.5,0,-9.9E+37,0", row + 1, 100 + row * 50))
    )));
    assert_eq!((&found["format"], &found["end_s"]), (&json!("Keysight BenchLink"), &json!(3.15)));
    assert_eq!((each(&found, "name"), each(&found, "mean")), (json!(["101", "102"]), json!([19.5, null])));
}

#[test]
fn daqami_and_picolog() {
    let daqami = log(format!(
        "\u{feff}\"Device: USB-TEMP\"\n\"Scan Rate: 2\"\n\"Sample\",\"Date/Time\",\"AI0 (°C)\"\n{}",
        lines(5, |row| format!(
            "\"{row}\",\"8/9/2024 12:59:5{}.{} PM\",\"{}\"",
            row / 2,
            row % 2 * 5,
            if row == 3 { "-9999" } else { "22.5" }
        ))
    ));
    assert_eq!(
        (&daqami["format"], &daqami["rate_hz"], each(&daqami, "mean")),
        (&json!("MCC DAQami"), &json!(2.0), json!([22.5]))
    );
    let pico = log(format!("\"\",\"Channel 1 Ave. (V)\"\n{}", lines(5, |row| format!("\"00:00:0{row}\",\"0.25\""))));
    assert_eq!((&pico["format"], &pico["end_s"], each(&pico, "unit")), (&json!("PicoLog"), &json!(4.0), json!(["V"])));
}
