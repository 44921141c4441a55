//! Each item that release 0.1.0 exports, used as a program of that time would. Add to this file, but change nothing.

#![deny(deprecated)]
#![allow(clippy::type_complexity)]

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;

use cutfit::signal::{self, ChannelOptions, ColdJunction, Cut, Reading, Thermocouple};
use cutfit::{
    Clash, Decimal, Error, Factor, FitOptions, Job, Kind, Law, LimitState, Method, Optimum, Point, Prediction,
    ReadOptions, ReduceOptions, Reduction, Results, Table, Warning,
};
use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compiles only if each type has each trait.
macro_rules! implement {
    ([$($bound:tt)+]: $($name:ty),+) => {{
        fn has<T: $($bound)+>() {}
        $(has::<$name>();)+
    }};
}

/// Compiles only if the type has each field, of exactly that type, to read and to write.
macro_rules! fields {
    ($name:ty { $($field:ident: $kind:ty),+ $(,)? }) => {
        $(let _: fn(&mut $name) -> &mut $kind = |it| &mut it.$field;)+
    };
}

const _TRAITS: fn() = || {
    implement!([Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static]:
        Error, Warning, Table, ReadOptions, Decimal, ReduceOptions, ChannelOptions, ColdJunction, signal::Kind,
        Thermocouple, Reduction, Cut, Reading, signal::Method, FitOptions, Law, Factor, Kind, Method, Prediction, Job,
        Optimum, Point, LimitState, Clash, Results);
    implement!([Clone + std::error::Error]: Error);
    implement!([Clone]: Job, Optimum);
    implement!([Clone + PartialEq]: Table, Reduction, Cut, Reading, Prediction, Point, LimitState, Clash);
    implement!([Serialize]: Reduction, Cut, Reading, Prediction, Optimum, Point, LimitState, Clash, Results);
    implement!([Clone + PartialEq + Serialize + DeserializeOwned]:
        Warning, ReadOptions, Decimal, ReduceOptions, ChannelOptions, ColdJunction, signal::Kind, Thermocouple,
        FitOptions, Law, Factor, Kind, Method);
    implement!([Copy + Eq + Serialize]: Decimal, signal::Kind, Thermocouple, signal::Method, Kind, Method);
    implement!([Eq]: Warning);
    implement!([Default]: ReadOptions, ReduceOptions, ChannelOptions, FitOptions, Factor, Method, Job);
    implement!([JsonSchema]: Warning, ReadOptions, Decimal, Law, Factor, Kind, Method);
};

const _FIELDS: fn() = || {
    fields!(Warning { code: String, message: String });
    fields!(ReadOptions {
        encoding: Option<String>, separator: Option<String>, decimal: Option<Decimal>, skip: Option<u64>,
        header: Option<u64>, names: Vec<String>, missing: Vec<f64>, sheet: Option<String>, time: Option<String>,
        time_unit: Option<String>, rate: Option<f64>, tdms_group: Option<String>,
    });
    fields!(ReduceOptions {
        channels: Vec<String>, window: Option<(f64, f64)>, idle: Vec<(f64, f64)>, tooth_period: Option<f64>,
        channel: IndexMap<String, ChannelOptions>,
    });
    fields!(ChannelOptions {
        kind: Option<signal::Kind>, unit: Option<String>, scale: Option<f64>, offset: Option<f64>,
        points: Vec<(f64, f64)>, thermocouple: Option<Thermocouple>, cold_junction: Option<ColdJunction>,
        emf_table: Vec<(f64, f64)>,
    });
    fields!(Reduction { file: String, hash: String, cuts: Vec<Cut>, warnings: Vec<Warning> });
    fields!(Cut { file: String, cut: usize, start_s: f64, end_s: f64, channels: Vec<Reading> });
    fields!(Reading {
        name: String, unit: Option<String>, value: Option<f64>, std_error: Option<f64>, baseline: Option<f64>,
        kind: signal::Kind, method: signal::Method, start_s: f64, end_s: f64, spikes: usize, warnings: Vec<Warning>,
    });
    fields!(FitOptions {
        response: Option<String>, factors: Vec<String>, law: Option<Kind>, method: Method, level: f64,
        fix: Vec<String>, rows: Option<String>, conditions: Vec<String>, per: Option<String>, by: Option<String>,
        weights: Option<String>, std_errors: Option<String>, order: Option<String>,
    });
    fields!(Factor {
        name: String, unit: Option<String>, exponent: f64, std_error: Option<f64>, low: Option<f64>,
        high: Option<f64>, p_value: Option<f64>, vif: Option<f64>, min: Option<f64>, max: Option<f64>, fixed: bool,
    });
    fields!(Prediction {
        at: IndexMap<String, f64>, group: Option<String>, value: f64, mean: Option<f64>, low: Option<f64>,
        high: Option<f64>, next_low: Option<f64>, next_high: Option<f64>, extrapolation: Option<String>,
    });
    fields!(Optimum {
        point: Option<Point>, objective: Option<f64>, limits: Vec<LimitState>, conflict: Vec<Clash>,
        warnings: Vec<Warning>,
    });
    fields!(Point {
        spindle_speed: Option<f64>, feed: Option<f64>, cutting_speed: Option<f64>, depth_of_cut: Option<f64>,
        diameter: Option<f64>, others: IndexMap<String, f64>,
    });
    fields!(LimitState {
        name: String, value: f64, median: f64, bound: f64, unit: Option<String>, binding: bool, sensitivity: f64,
    });
    fields!(Clash { name: String, relax_by: Option<f64>, enough: bool });
    fields!(Results { optimum: Option<Optimum>, warnings: Vec<Warning>, runs: Table });
};

/// A function's signature, as a pointer's type.
macro_rules! signatures {
    ($($function:expr => $signature:ty;)+) => { $(let _: $signature = $function;)+ };
}

const _FUNCTIONS: fn() = || {
    type Named = [(&'static str, Law); 1];
    type Columns = [(&'static str, Vec<f64>); 1];
    signatures! {
        |result| result => fn(cutfit::Result<u8>) -> Result<u8, Error>;
        Error::file => fn(&Error) -> Option<&str>;
        Error::line => fn(&Error) -> Option<u64>;
        Error::cause => fn(&Error) -> &str;
        Error::remedy => fn(&Error) -> &str;
        Table::read => fn(PathBuf, &ReadOptions) -> cutfit::Result<Table>;
        Table::from_columns => fn(Columns) -> cutfit::Result<Table>;
        Table::rows => fn(&Table) -> usize;
        Table::names => fn(&Table) -> Vec<&str>;
        Table::numbers => fn(&Table, &str) -> cutfit::Result<Vec<Option<f64>>>;
        cutfit::reduce => fn(PathBuf, &ReadOptions, &ReduceOptions) -> cutfit::Result<Reduction>;
        |options| options => fn(signal::ReduceOptions) -> ReduceOptions;
        signal::Reduction::all_warnings => fn(&Reduction) -> Vec<Warning>;
        Cut::channel => for<'a> fn(&'a Cut, &str) -> Option<&'a Reading>;
        Thermocouple::millivolts => fn(Thermocouple, f64) -> Option<f64>;
        Thermocouple::celsius => fn(Thermocouple, f64) -> Option<f64>;
        FitOptions::new => fn(&str, &[&str]) -> FitOptions;
        cutfit::fit => fn(&Table, &FitOptions) -> cutfit::Result<Law>;
        Law::load => fn(PathBuf) -> cutfit::Result<Law>;
        Law::from_json => fn(&str) -> cutfit::Result<Law>;
        Law::from_formula => fn(&str) -> cutfit::Result<Law>;
        Law::to_json => fn(&Law) -> String;
        Law::constant => fn(&Law) -> f64;
        Law::factors => fn(&Law) -> &[Factor];
        Law::factor => for<'a> fn(&'a Law, &str) -> Option<&'a Factor>;
        Law::r_squared => fn(&Law) -> Option<f64>;
        Law::warnings => fn(&Law) -> &[Warning];
        Law::predict => fn(&Law, &[(&str, f64)]) -> cutfit::Result<Prediction>;
        Law::predict_group => fn(&Law, &str, &[(&str, f64)]) -> cutfit::Result<Prediction>;
        Job::load => fn(PathBuf) -> cutfit::Result<Job>;
        Job::from_toml => fn(&str, Named) -> cutfit::Result<Job>;
        cutfit::optimize => fn(&Job) -> cutfit::Result<Optimum>;
        cutfit::run => fn(PathBuf) -> cutfit::Result<Results>;
        Results::law => for<'a> fn(&'a Results, &str) -> Option<&'a Law>;
        |results| results.laws().collect() => fn(&Results) -> Vec<(&str, &Law)>;
    }
    #[cfg(feature = "polars")]
    signatures! {
        Table::from_dataframe => fn(&polars::prelude::DataFrame) -> cutfit::Result<Table>;
        Table::to_dataframe => fn(&Table) -> cutfit::Result<polars::prelude::DataFrame>;
    }
};

fn json(value: impl Serialize) -> String {
    serde_json::to_string(&value).unwrap()
}

#[test]
fn each_variant_keeps_its_name_and_its_number() {
    use Kind::*;
    use Thermocouple::*;
    assert_eq!(json([Torque, Temperature, Force, Life]), r#"["torque","temperature","force","life"]"#);
    assert_eq!([Torque, Temperature, Force, Life].map(|it| it as u8), [0, 1, 2, 3]);
    assert_eq!(json([Method::Log, Method::Direct, Method::Robust]), r#"["log","direct","robust"]"#);
    assert_eq!([Method::Log, Method::Direct, Method::Robust].map(|it| it as u8), [0, 1, 2]);
    assert_eq!(json([B, E, J, K, N, R, S, T]), r#"["B","E","J","K","N","R","S","T"]"#);
    assert_eq!(json((ColdJunction::Celsius(20.0), ColdJunction::Channel("CJ".into()))), r#"[20.0,"CJ"]"#);
    {
        use signal::{Kind::*, Method::*};
        assert_eq!(json([Force, Temperature, Other]), r#"["force","temperature","other"]"#);
        assert_eq!(json([Mean, Asymptote, Peak]), r#"["mean","asymptote","peak"]"#);
    }
    // The one enum that a program may match with no catch-all.
    let mark = |decimal| match decimal {
        Decimal::Point => '.',
        Decimal::Comma => ',',
    };
    assert_eq!(serde_json::from_str::<[Decimal; 2]>(r#"["point","comma"]"#).unwrap().map(mark), ['.', ',']);
}

#[test]
fn a_warning_is_its_code_and_its_message() {
    let table = Table::from_columns([("f", vec![0.1, 0.2]), ("F", vec![100.0, 170.0])]).unwrap();
    let law = cutfit::fit(&table, &FitOptions::new("F", &["f"])).unwrap();
    let warning @ Warning { code, message, .. } = &law.warnings()[0];
    assert_eq!(json(warning), json(serde_json::json!({"code": "no-margins", "message": message})), "{code}");
    assert_eq!(Law::from_json(&law.to_json()).unwrap(), law);
}

#[test]
fn the_options_still_join_a_programs_own_command_line() {
    use clap::Parser;
    implement!([clap::ValueEnum]: Decimal, Kind, Method, signal::Kind, Thermocouple);
    let _: fn() -> std::process::ExitCode = cutfit::command_line;

    #[derive(Parser)]
    struct Own {
        #[command(flatten)]
        fit: FitOptions,
        #[command(flatten)]
        read: ReadOptions,
    }
    let Own { fit, read } = Own::parse_from("own -y M -x D,f --method robust --decimal comma".split(' '));
    assert_eq!((fit.factors.len(), fit.method, read.decimal), (2, Method::Robust, Some(Decimal::Comma)));
}
