//! From entries, tables and sweeps to cuts, each with a number for every input.

use std::collections::{BTreeMap, HashMap};

use indexmap::{IndexMap, IndexSet};

use super::MOST_CUTS;
use super::columns::Columns;
use super::entries::{Entries, at, pick};
use super::source::{InputLaw, Source};
use crate::thermal::Input::{self, *};
use crate::thermal::warning::ThermalWarning;
use crate::thermal::{Assumption, Cut};
use crate::units::cutting_speed;
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// A rounded speed may differ from π·D·n/1000 by this share.
const SPEED_SLACK: f64 = 0.02;

/// Inputs that a cut brings about. The first list is what each cannot stay the same across; across the second, it
/// can nearly, which is then said to be assumed.
const CONSEQUENCES: [(Input, &[Input], &[Input]); 5] = [
    (CuttingForce, &[Feed, Depth], &[Speed, RakeAngle]),
    (ThrustForce, &[Feed, Depth], &[Speed, RakeAngle]),
    (ChipThickness, &[Feed], &[Speed, RakeAngle]),
    (ContactLength, &[], &[Feed]),
    (Temperature, &[Speed, Feed, Depth], &[]),
];

/// Which single number or law a value came from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Origin {
    /// An item of a key, or of its sweep.
    Item(usize),
    Row(Option<(String, u64)>),
}

pub(super) struct Builder<'a> {
    entries: &'a Entries,
    /// Such as `Status=ok`: only the rows that meet them all are taken from a table.
    conditions: &'a [String],
    /// The first cut that each origin served, as the value of each input that it must not be stretched across.
    first: HashMap<(Input, Origin, Input), f64>,
    assumptions: IndexSet<Assumption>,
    warnings: Vec<Warning>,
    /// For each law used outside its tested range: the first reason, and how many cuts.
    beyond: IndexMap<Input, (String, usize)>,
}

fn too_many() -> Error {
    Error::new(format!("the case has more than {MOST_CUTS} cuts"), "Use fewer steps or rows: a law needs only a few.")
}

impl<'a> Builder<'a> {
    pub(super) fn new(entries: &'a Entries, conditions: &'a [String]) -> Self {
        Self {
            entries,
            conditions,
            first: HashMap::new(),
            assumptions: IndexSet::new(),
            warnings: Vec::new(),
            beyond: IndexMap::new(),
        }
    }

    /// The listed or tabled cuts, each at every point of the sweep. The last swept input changes fastest.
    pub(super) fn cuts(&mut self, columns: Option<Columns>) -> Result<Vec<Cut>> {
        let Entries { list, sweep, given, .. } = self.entries;
        let listed = list.as_ref().map_or(1, |(_, length, _)| *length);
        let variants = columns.as_ref().map_or(listed, |columns| columns.table.rows());
        let points = sweep.iter().fold(1_usize, |product, (_, values)| product.saturating_mul(values.len()));
        if points.saturating_mul(variants) > MOST_CUTS {
            return Err(too_many());
        }
        let starts = match &columns {
            Some(columns) => {
                if let Some((input, _)) = sweep.iter().find(|(input, _)| columns.replaces(*input)) {
                    let cause = format!("`{}` is swept, and the table of runs settles it too", input.key());
                    return Err(Error::new(cause, "Keep one. A table to scale the model to is named with `measured`."));
                }
                if let Some((key, _, line)) = list {
                    let cause = format!("`{key}` is a list, and the cuts come from a table");
                    return Err(
                        Error::new(cause, "Make it a column of the table, or put it under [sweep].").at_line(*line)
                    );
                }
                let is_value = |input: &&Input| !matches!(given[input].sources[..], [Source::Column(_)]);
                for input in given.keys().filter(is_value).filter(|input| columns.replaces(**input)) {
                    self.warnings.push(Warning::new(ThermalWarning::SettledByTable(*input)));
                }
                self.rows(columns)?
            }
            None => (0..variants).map(|variant| Cut { variant, name: self.name(variant), ..Cut::default() }).collect(),
        };
        let several = starts.len() * points > 1;
        let mut cuts = Vec::new();
        for (start, point) in starts.iter().flat_map(|start| (0..points).map(move |point| (start, point))) {
            let (mut cut, mut origins, mut rest) = (start.clone(), BTreeMap::new(), point);
            for (input, values) in sweep.iter().rev() {
                cut.values.insert(*input, values[rest % values.len()]);
                origins.insert(*input, Origin::Item(rest % values.len()));
                rest /= values.len();
            }
            self.complete(&mut cut, origins, columns.as_ref(), several.then_some(cuts.len() + 1))?;
            cuts.push(cut);
        }
        Ok(cuts)
    }

    /// The rows of a table of measured temperatures. What it lacks comes from the case, and must be one value there.
    pub(super) fn measured(&mut self, columns: Columns) -> Result<Vec<Cut>> {
        let Entries { sweep, given, works, tools, .. } = self.entries;
        let listed = given.iter().filter(|(_, entry)| entry.sources.len() > 1).map(|(input, _)| *input);
        let materials = [(works.len(), WorkConductivity), (tools.len(), ToolConductivity)];
        let materials = materials.into_iter().filter(|(count, _)| *count > 1).map(|(_, input)| input);
        let mut open = sweep.iter().map(|(input, _)| *input).chain(listed).chain(materials);
        if let Some(input) = open.find(|input| !columns.replaces(*input)) {
            let cause = format!("`{}` varies in the case, and this table does not say what it was", input.key());
            return Err(Error::new(cause, format!("Add a column `{}`.", input.header())).in_file(&columns.table.file));
        }
        if columns.table.rows() > MOST_CUTS {
            return Err(too_many().in_file(&columns.table.file));
        }
        let mut cuts = self.rows(&columns)?;
        cuts.iter_mut().try_for_each(|cut| self.complete(cut, BTreeMap::new(), Some(&columns), None))?;
        Ok(cuts)
    }

    pub(super) fn finish(mut self) -> (Vec<Assumption>, Vec<Warning>) {
        for (input, (why, cuts)) in self.beyond {
            self.warnings.push(Warning::new(ThermalWarning::Extrapolation { input, cuts, why }));
        }
        (self.assumptions.into_iter().collect(), self.warnings)
    }

    /// A cut's own name, or else that of the material that sets it apart.
    fn name(&self, variant: usize) -> Option<String> {
        let Entries { names, works, tools, .. } = self.entries;
        let materials = [works, tools].into_iter().filter(|materials| materials.len() > 1);
        let materials = words::list(materials.filter_map(|materials| Some(pick(materials, variant)?.name)));
        pick(names, variant).cloned().or(Some(materials).filter(|name| !name.is_empty()))
    }

    fn rows(&mut self, columns: &Columns) -> Result<Vec<Cut>> {
        let table = columns.table;
        let (names, mut cuts, mut dropped) = (table.find("name")?, Vec::new(), Vec::new());
        for row in table.select(None, self.conditions)? {
            let name = names.and_then(|column| table.label(row, column));
            match columns.row(row)? {
                Some(values) => {
                    cuts.push(Cut {
                        name,
                        variant: cuts.len(),
                        values,
                        row: Some((table.file.clone(), table.lines[row])),
                    });
                }
                None => dropped.push(row),
            }
        }
        if cuts.is_empty() {
            return Err(Error::new("no row has all of its values", "Fill in the empty cells.").in_file(&table.file));
        }
        let (assumptions, warnings) = columns.remarks();
        self.assumptions.extend(assumptions);
        self.warnings.extend(warnings.into_iter().chain(table.dropped_warning(&dropped)));
        Ok(cuts)
    }

    /// Adds the case's own values to those from a row or a sweep.
    fn complete(
        &mut self,
        cut: &mut Cut,
        mut origins: BTreeMap<Input, Origin>,
        columns: Option<&Columns>,
        number: Option<usize>,
    ) -> Result<()> {
        let entries = self.entries;
        let mut laws = Vec::new();
        for (&input, entry) in entries.given.iter().filter(|(input, _)| !columns.is_some_and(|it| it.replaces(**input)))
        {
            origins.insert(input, Origin::Item(if entry.sources.len() > 1 { cut.variant } else { 0 }));
            match pick(&entry.sources, cut.variant) {
                Some(Source::Number(value)) => drop(cut.values.insert(input, *value)),
                Some(Source::Law(law)) => laws.push((input, law, entry.line)),
                Some(Source::Column(_)) if input != Temperature => {
                    let cause = format!("`{}` names a column, and these cuts come from no table", input.key());
                    return Err(Error::new(cause, "Name the table with `runs`.").at_line(entry.line));
                }
                _ => {}
            }
        }
        tie_speeds(&mut cut.values).map_err(|error| cut.blame(number, error))?;
        self.assumptions.extend(entries.fill_materials(cut.variant, &mut cut.values));
        let mut follows = BTreeMap::new();
        for (input, law, line) in laws {
            let about = |error: Error| at(error.during(format_args!("the law of `{}`", input.key())), line);
            follows.insert(input, self.apply(input, law, cut).map_err(about)?);
        }
        for (input, never, nearly) in CONSEQUENCES.into_iter().filter(|(input, ..)| cut.values.contains_key(input)) {
            let origin = origins.get(&input).cloned().unwrap_or_else(|| Origin::Row(cut.row.clone()));
            let blind = |other: &&Input| !follows.get(&input).is_some_and(|used| used.contains(other));
            for other in never.iter().chain(nearly).filter(blind) {
                let Some(&value) = cut.values.get(other) else { continue };
                let first = *self.first.entry((input, origin.clone(), *other)).or_insert(value);
                let (key, across, differs) = (input.key(), other.key(), (value - first).abs() > 1e-6 * first.abs());
                if differs && never.contains(other) {
                    let error = stretched(input, *other, follows.contains_key(&input));
                    return Err(entries.given.get(&input).map_or(error.clone(), |entry| error.at_line(entry.line)));
                } else if differs {
                    self.assume(
                        key,
                        format!("the same at every `{across}`"),
                        format!("it is given with no `{across}`"),
                    );
                } else if follows.contains_key(&input) && never.contains(other) {
                    let basis = format!("its law has no `{across}`, so it holds only where it was fitted");
                    self.assume(key, format!("fitted at {across} = {}", other.show(value)), basis);
                }
            }
        }
        Ok(())
    }

    fn assume(&mut self, name: &str, value: String, basis: String) {
        self.assumptions.insert(Assumption { name: name.into(), value, basis });
    }

    /// Sets an input from its law, and returns the inputs that the law follows.
    fn apply(&mut self, input: Input, law: &InputLaw, cut: &mut Cut) -> Result<Vec<Input>> {
        let (prediction, mut used) = law.at(cut)?;
        let value = match (&law.law.response.unit, input.unit()) {
            (Some(unit), _) => input.convert(prediction.value, unit)?,
            (None, own) => {
                own.into_iter()
                    .for_each(|own| self.assume(input.key(), format!("in {own}"), "its law has no unit".into()));
                prediction.value
            }
        };
        cut.values.insert(input, input.check(value)?);
        if let Some(why) = prediction.extrapolation {
            self.beyond.entry(input).or_insert((why, 0)).1 += 1;
        }
        // No margin is carried through the models, so a law's lack of one changes nothing.
        for caveat in law.law.caveats().into_iter().filter(|caveat| !caveat.is(Code::NoMargins)) {
            let caveat = caveat.about(format_args!("the law of `{}`", input.key()));
            if !self.warnings.contains(&caveat) {
                self.warnings.push(caveat);
            }
        }
        if used.contains(&SpindleSpeed) {
            used.push(Speed);
        }
        Ok(used)
    }
}

/// The error for one value of `input` that would have to serve several values of `across`.
fn stretched(input: Input, across: Input, is_law: bool) -> Error {
    let (key, across) = (input.key(), across.key());
    let (cause, remedy) = match input {
        Temperature => ("has one value", "Put the measured runs in a table, and name it with `measured`.".into()),
        _ if is_law => {
            ("has a law without that factor", format!("Use a law with `{across}`, or keep `{across}` as it was."))
        }
        _ => ("has one value", "Give it for each cut, or as a law such as { model = \"force.json\" }.".into()),
    };
    Error::new(format!("`{across}` differs between cuts, but `{key}` {cause}"), remedy)
}

/// Derives v from D and n, or checks it against them.
fn tie_speeds(values: &mut BTreeMap<Input, f64>) -> Result<()> {
    let Some((&diameter, &spindle)) = values.get(&Diameter).zip(values.get(&SpindleSpeed)) else { return Ok(()) };
    let tied = Speed.check(cutting_speed(diameter, spindle))?;
    let speed = *values.entry(Speed).or_insert(tied);
    if (speed / tied - 1.0).abs() > SPEED_SLACK {
        let cause = format!("`v` is {}, but `D` and `n` give {}", Speed.show(speed), Speed.show(tied));
        return Err(Error::new(cause, "Correct one of them, or leave it out."));
    }
    Ok(())
}
