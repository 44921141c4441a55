//! Python, C and MATLAB. The coefficients are data, and a text file beside this one has the code of each language.

use super::super::{Naming, c, identifier, matlab, number, numbers, python};
use super::{CREDIT, Numbers, notes};
use crate::Milling;
use crate::milling::units;

/// Each coefficient's name, its value, and its value in SI.
fn each(milling: &Milling) -> impl Iterator<Item = (&String, String, String)> {
    milling
        .coefficients
        .iter()
        .enumerate()
        .map(|(at, (name, it))| (name, number(it.value), number(it.value * units(at).2)))
}

pub(super) fn python(milling: &Milling) -> String {
    let it = Numbers::of(milling);
    let data = format!(
        "{}COEFFICIENTS = {{\n{}}}\nSI = {{\n{}}}\n# None if the margins are unknown.\nCOVARIANCE: list[list[float]] | None = {}\n\
         # Of one run's Fx, Fy and Fz in N, and then of the torque and the power as a share.\nSCATTER = [{}]\n\
         LEVEL = {}\nSTUDENT_T = {}\nTESTED_FEEDS = ({})\n",
        notes(milling).iter().map(|note| format!("# | {note}\n")).collect::<String>(),
        each(milling).map(|(name, value, _)| format!("    \"{name}\": {value},\n")).collect::<String>(),
        each(milling).map(|(name, _, si)| format!("    \"{name}\": {si},\n")).collect::<String>(),
        it.covariance.map_or("None".into(), |matrix| python::matrix(&matrix, "")),
        numbers(it.scatter),
        number(milling.level),
        number(it.t),
        numbers(it.feeds),
    );
    // The data go in last, so that nothing in a name is taken for a place to fill.
    include_str!("python.txt").replacen("@CREDIT@", CREDIT, 1).replacen("@DATA@\n", &data, 1)
}

pub(super) fn c(milling: &Milling, naming: Naming) -> String {
    let (it, own) = (Numbers::of(milling), naming.given.map_or_else(|| identifier("cutfit", "milling"), String::from));
    let macros = each(milling)
        .map(|(name, value, si)| format!("#define {own}_{name} ({value})\n#define {own}_{name}_si ({si})\n"));
    let places = [
        ("@MACROS@", macros.collect()),
        ("@COEFFICIENTS@", numbers(it.coefficients)),
        ("@T@", if it.covariance.is_some() { number(it.t) } else { "(double)NAN".into() }),
        ("@COVARIANCE@", c::rows(&it.covariance.unwrap_or(vec![vec![0.0; 6]; 6]), "        ")),
        ("@SCATTER@", numbers(it.scatter)),
        ("@AXES@", milling.axis_count().to_string()),
        ("@LEAST@", number(it.feeds[0])),
        ("@MOST@", number(it.feeds[1])),
        ("@PREFIX@", own.clone()),
    ];
    let code = places.iter().fold(include_str!("c.txt").to_string(), |code, (place, text)| code.replace(place, text));
    c::guarded(&[vec![CREDIT.into(), String::new()], notes(milling)].concat(), &own, &code, "")
}

pub(super) fn matlab(milling: &Milling, name: &str) -> String {
    let it = Numbers::of(milling);
    let usage = [
        "Each result has a row for each cut, and the columns Fx, Fy, Fz, torque and power: means over a revolution.",
        "D, z, ap, ae, fz and n may be arrays. direction is 'up' or 'down', and may be left out in a slot.",
        "With no arguments, it returns the coefficients as a struct, and those in SI as Ktc_si and so on.",
    ];
    let notes = [vec![CREDIT.into(), String::new()], notes(milling), usage.map(String::from).into()].concat();
    let t = if it.covariance.is_some() { number(it.t) } else { "NaN".into() };
    let parts = [
        vec!["if nargin == 0".into()],
        each(milling)
            .map(|(name, value, si)| format!("    [value.{name}, value.{name}_si] = deal({value}, {si});"))
            .collect(),
        vec!["    return".into(), "end".into(), format!("coefficients = [{}];", numbers(it.coefficients))],
        matlab::matrix("covariance", &it.covariance.unwrap_or(vec![vec![0.0; 6]; 6]), ""),
        vec![format!(
            "[t, spread, feeds, measured] = deal({t}, [{}], [{}], {});",
            numbers(it.scatter),
            numbers(it.feeds),
            milling.axis_count()
        )],
        include_str!("matlab.txt").lines().map(String::from).collect(),
    ];
    matlab::file(&format!("{name}(D, z, ap, ae, fz, n, direction)"), &notes, &parts.concat())
}
