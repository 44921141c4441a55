//! The pages that set the thermal models beside the papers, computed from the built-in cases.
//!
//! Every number is rounded, so the pages have the same bytes on every machine.

use super::figures;
use super::text::figure;
use crate::Result;
use crate::law::Law;
use crate::output::chart::{Chart, Colour, Panels, Series};
use crate::output::law::interval;
use crate::output::markdown::table;
use crate::thermal::{Input, Row, ThermalResults};
use crate::words::{short, significant};
use crate::{ThermalCase, thermal};

/// A built-in case, with further keys.
macro_rules! case {
    ($path:literal $(, $keys:literal)?) => {
        thermal(&ThermalCase::from_toml(concat!($($keys, "\n",)? include_str!(concat!("../../../datasets/", $path)))))
    };
}

/// As Bogouslavskiy and Ivchenko print them.
const PRINTED: [(&str, &str); 4] = [
    ("dry", "53.5 * v^0.71 * f^0.51"),
    ("E-2", "38.2 * v^0.72 * f^0.53"),
    ("NGL-205", "34.6 * v^0.72 * f^0.53"),
    ("SDMu", "31 * v^0.72 * f^0.53"),
];

type Page = (String, Vec<u8>);

/// Each file's path under `notebooks-output/`, and its bytes.
pub(crate) fn pages() -> Result<Vec<Page>> {
    let mut files = Vec::new();
    let text = [
        "# Cutting temperature from forces\n\n\
         Results of `cutfit thermal` beside those of two papers. Both leave out inputs that their results need. Ours are \
         **assumed**, are stated in each case file, and are not tuned to the printed results. \
         [The manual](../../docs/thermal.md) has the models and the misprints.\n"
            .to_string(),
        heat_balance(&mut files)?,
        shear_plane(&mut files)?,
        kronenberg(&mut files)?,
    ];
    files.insert(0, ("thermal/README.md".into(), text.join("\n").into_bytes()));
    Ok(files)
}

/// Adds a picture to `files`, and returns the Markdown that shows it.
fn picture(files: &mut Vec<Page>, name: &str, caption: &str, charts: Vec<Chart>) -> String {
    files.push((format!("thermal/{name}.svg"), Panels::new(charts, 2).to_svg().into_bytes()));
    format!("![{caption}]({name}.svg)")
}

/// A first cell, and then these results of a cut.
fn cells(first: String, row: &Row, keys: &[&str]) -> Vec<String> {
    let cell = |key: &&str| row.outputs.0.iter().find(|it| it.0 == *key).map(|&(_, unit, value)| figure(value, unit));
    std::iter::once(first).chain(keys.iter().filter_map(cell)).collect()
}

fn at(law: &Law, speed: f64, feed: f64) -> Result<f64> {
    Ok(law.predict(&[("v", speed), ("f", feed)])?.value)
}

fn heat_balance(files: &mut Vec<Page>) -> Result<String> {
    let (dry, cooled) = (case!("heat-balance/dry.toml")?, case!("heat-balance/cooled.toml")?);
    let (dry, cooled) = (&dry.results[0], &cooled.results[0]);
    let (speed, feed) = (dry.input(Input::Speed), dry.input(Input::Feed));
    let keys = ["rake", "flank", "mean", "rake_flux", "flank_flux", "K_o"];
    let point = table(
        &["", "rake [K]", "flank [K]", "mean [K]", "rake flux [MW/m²]", "flank flux [MW/m²]", "K_o"],
        [cells("dry".into(), dry, &keys), cells("flooded, 4·10⁴ W/(m²·K)".into(), cooled, &keys)],
    );

    let ours = [case!("heat-balance/law.toml")?.law?, case!("heat-balance/law.toml", "film_coefficient = 4e4")?.law?];
    let printed = PRINTED.iter().map(|(_, formula)| Law::from_formula(&format!("theta = {formula}")));
    let printed = printed.collect::<Result<Vec<Law>>>()?;
    let names = ["ours, dry", "ours, flooded"]
        .map(String::from)
        .into_iter()
        .chain(PRINTED.map(|it| format!("paper, {}", it.0)));
    let law_row = |(name, law): (String, &Law)| {
        let exponents = law.factors.iter().map(|factor| format!("{:.3}", factor.exponent));
        let error = law.errors.as_ref().map_or("5 %".into(), |errors| format!("{:.1} %", errors.max_percent));
        let rest = [error, format!("{:.0}", at(law, speed, feed)?)];
        Ok([name, significant(law.constant(), 4)].into_iter().chain(exponents).chain(rest).collect())
    };
    let laws = names.zip(ours.iter().chain(&printed)).map(law_row).collect::<Result<Vec<_>>>()?;
    let laws = table(&["", "C_t", "z", "y", "follows its model within", "at v = 60, f = 0.5"], laws);

    let fluids = case!("heat-balance/fluids.toml")?;
    let (mut level, mut ratio) = (figures::temperature(&fluids, Input::Speed), figures::cooling(&fluids, Input::Speed));
    // Only the dry law has a counterpart among ours, so only it shares a colour.
    let colours = [Colour::BLUE, Colour::PURPLE, Colour::SKY, Colour::BLACK];
    for (index, (law, colour)) in printed.iter().zip(colours).enumerate() {
        let speeds = (4..=18).map(|step| 5.0 * f64::from(step));
        let points =
            speeds.map(|v| Ok((v, at(law, v, feed)?, at(&printed[0], v, feed)?))).collect::<Result<Vec<_>>>()?;
        let look = |series: Series| series.dashed().colour(colour).named(format!("paper, {}", PRINTED[index].0));
        level.add(look(Series::line(points.iter().map(|&(v, value, _)| (v, value)))));
        if index > 0 {
            ratio.add(look(Series::line(points.iter().map(|&(v, value, dry)| (v, value / dry)))));
        }
    }
    let wear = case!("heat-balance/wear.toml")?;
    let wear = vec![figures::fluxes(&wear, Input::FlankWear), figures::temperature(&wear, Input::FlankWear)];
    let wear = picture(files, "wear", "Heat fluxes and temperature against flank wear", wear);
    let materials = vec![figures::temperature(&case!("heat-balance/materials.toml")?, Input::Speed)];
    let materials = picture(files, "materials", "Temperature against speed for three materials", materials);
    let fluids =
        picture(files, "fluids", "Temperature and K_o against speed, ours and the paper's", vec![level, ratio]);

    let printed_dry = at(&printed[0], speed, feed)?;
    let (mean, shortfall) = (dry.output("mean"), 100.0 * (1.0 - dry.output("mean") / printed_dry));
    let (ours_k, best_k, least_k) = (
        cooled.output("K_o"),
        at(&printed[3], speed, feed)? / printed_dry,
        at(&printed[1], speed, feed)? / printed_dry,
    );
    Ok(format!(
        "## The heat balance (Bogouslavskiy and Ivchenko)\n\n\
         Steel X18H9T and a BK8 tool at v = 60 m/min, f = 0.5 mm/rev and ap = 2 mm, with 0.2 mm of flank wear \
         ([the cases](../../datasets/heat-balance/)). Temperatures are rises over ambient. A negative flux leaves the tool.\n\n\
         {point}\n\
         ### The laws, `Θ = C_t·v^z·f^y`\n\n\
         Ours are fitted to v = 20, 40, 60 and 90 m/min and f = 0.2, 0.4 and 0.8 mm/rev.\n\n\
         {laws}\n\
         **We do not reproduce the paper's laws.** At this cut the model gives {mean:.0} and the paper's dry law \
         {printed_dry:.0}, so ours is {shortfall:.0} % lower. Our exponents are less than half of the paper's, so the gap \
         widens with speed and feed, and no single scale factor closes it. The paper states neither the chip compression, \
         the friction, the contact length nor the thermal properties, and not how they change with speed. We hold the \
         compression, the friction and the properties constant. The paper reports its own law within 10 % of published \
         measurements, so for this steel prefer its law to ours.\n\n\
         ### Speed and fluids (its figures 4 and 5)\n\n\
         {fluids}\n\n\
         Solid lines are ours, for several film coefficients. Dashed lines are the printed laws. With the paper's film \
         coefficient our K_o is {ours_k:.2}, where its fluids give {best_k:.2} to {least_k:.2}. Ours counts cooling alone. \
         The paper credits two of its fluids with lubrication too, and gives no friction for them.\n\n\
         ### Flank wear and materials (its figures 2 and 3)\n\n\
         The paper's text gives no numbers for these figures, so there is nothing to compare. All three materials have \
         the forces of X18H9T here, which shows the effect of their thermal properties alone. The force does not grow \
         with wear here, so a narrow land cools the tool: it carries heat into the work.\n\n\
         {wear}\n\n{materials}\n"
    ))
}

/// How much a result rises from the first cut of a case to its last.
fn change(analysis: &ThermalResults, key: &str) -> f64 {
    analysis.results[analysis.results.len() - 1].output(key) - analysis.results[0].output(key)
}

fn shear_plane(files: &mut Vec<Page>) -> Result<String> {
    let (speed, rake) = (case!("shear-plane/isotherms-speed.toml")?, case!("shear-plane/isotherms-rake.toml")?);
    let keys = ["R1", "R2", "shear_plane", "tool_face", "field_shear_plane", "field_tool_face", "field_peak"];
    let results = |analysis: &ThermalResults, input: Input| {
        table(
            &[
                &input.header(),
                "R1",
                "R2",
                "shear plane",
                "tool face",
                "field: shear plane",
                "field: tool face",
                "field: peak",
            ],
            analysis.results.iter().map(|row| cells(short(row.input(input)), row, &keys)),
        )
    };
    let (by_speed, by_rake) = (results(&speed, Input::Speed), results(&rake, Input::RakeAngle));
    let [shear, face, peak] = ["shear_plane", "tool_face", "field_peak"].map(|key| change(&speed, key));
    let to_work = speed.results[0].output("heat_to_work");
    let cooler = -change(&rake, "field_peak");
    let speed = picture(files, "isotherms-speed", "Isotherms at 914 and 1220 m/min", figures::isotherms(&speed));
    let rake = picture(files, "isotherms-rake", "Isotherms at rake angles of 15° and 20°", figures::isotherms(&rake));
    Ok(format!(
        "## Shear plane, tool face and isotherms (Milfelner and Čuš)\n\n\
         Temperatures are in °C, at an ambient of 20 °C ([the cases](../../datasets/shear-plane/)). R1, R2 and the next two \
         columns are Loewen and Shaw's. The field is a separate solution, which assumes no partition of the heat. \
         It runs hotter: for the aluminium it leaves {to_work:.0} % of all the heat in the work, where R1 leaves a fifth of \
         the shear heat there.\n\n\
         ### A change of speed (its figure 3)\n\n\
         Aluminium 6061-T6, with the paper's forces.\n\n\
         {by_speed}\n{speed}\n\n\
         **The paper reports a rise of about 20 °C, and ours is larger at the tool.** From 914 to 1220 m/min the tool face \
         rises by {face:.0} °C, the field's peak by {peak:.0} °C and the shear plane by {shear:.0} °C. The paper does not say \
         which temperature it means. Its figure comes from a finite-element simulation of the chip's formation, and it \
         gives neither the chip ratio, the friction nor the contact length. We hold all three the same at both speeds.\n\n\
         ### A change of rake angle (its figure 4)\n\n\
         Steel X5CrNiMo17122 at 144 m/min. The paper gives no forces and no temperatures for this case, so our forces are \
         assumed, and only the pattern means anything.\n\n\
         {by_rake}\n{rake}\n\n\
         The peak is {cooler:.0} °C lower at 20°, because the assumed force is. The paper recommends 15°, and gives no \
         figure for the choice. Its edge radius of 0.025 mm is not modelled: our edge is sharp.\n"
    ))
}

fn kronenberg(files: &mut Vec<Page>) -> Result<String> {
    let analysis = case!("shear-plane/kronenberg.toml")?;
    let Some(similarity) = &analysis.kronenberg else { return Ok(String::new()) };
    let diagram =
        picture(files, "gottwein", "Gottwein's diagram", vec![figures::gottwein(&analysis.results, similarity)]);
    let three = |value: f64| format!("{value:.3}");
    let exponents = table(
        &["factor", "fitted exponent", "95 % interval", "the paper's V^0.5·t^0.3"],
        similarity
            .exponents
            .iter()
            .map(|it| vec![it.name.clone(), three(it.exponent), interval(it.low, it.high, three), short(it.rule)]),
    );
    Ok(format!(
        "## Kronenberg's groups (Milfelner and Čuš, figure 2)\n\n\
         The paper does not print Gottwein's measurements. These runs are **synthetic**: they are Bogouslavskiy's dry law, \
         rounded to a degree. The fit returns that law's exponents, as it must, and they are well above Milfelner's rule: \
         the two papers disagree with each other.\n\n\
         {diagram}\n\n{exponents}"
    ))
}

#[cfg(test)]
mod tests {
    /// `cutfit reproduce --out notebooks-output` rewrites them.
    #[test]
    fn the_committed_pages_are_current() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("notebooks-output");
        for (name, bytes) in super::pages().unwrap() {
            assert!(std::fs::read(folder.join(&name)).unwrap() == bytes, "{name} is stale");
        }
    }
}
