//! Which column of a run table gives which input.

use std::collections::BTreeMap;

use super::entries::Entries;
use super::source::Source;
use crate::thermal::warning::ThermalWarning;
use crate::thermal::{Assumption, Input};
use crate::units::{Dimension, Quantity, Recipe, Unit, find_quantity};
use crate::{Error, Result, Table, Warning, words};

/// What a table is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The cuts to compute. A temperature is optional.
    Planned,
    /// The cuts to compute, each with its temperature.
    Observed,
    /// Temperatures to scale to. Its columns stand in for the case's own values.
    Measured,
}

const QUANTITIES: [(Input, Quantity); 5] = [
    (Input::Speed, Quantity::CuttingSpeed),
    (Input::SpindleSpeed, Quantity::SpindleSpeed),
    (Input::Diameter, Quantity::Diameter),
    (Input::Feed, Quantity::Feed),
    (Input::Depth, Quantity::Depth),
];

/// Names that mean one thing everywhere. `Fz` and `Ft` do not: they depend on the dynamometer and on the author.
const OTHER_NAMES: [(Input, &str); 3] =
    [(Input::CuttingForce, "Fc"), (Input::CuttingForce, "Pz"), (Input::FlankWear, "VB")];

enum Way {
    Column(usize),
    Derived(Recipe),
}

pub(super) struct Columns<'a> {
    pub(super) table: &'a Table,
    role: Role,
    ways: BTreeMap<Input, Way>,
    /// Every cutting force is negative, as on a dynamometer whose axis points the other way.
    reversed: bool,
}

/// The only column in a unit of temperature.
fn temperature_column(table: &Table, taken: &[usize]) -> Result<usize> {
    let is_temperature = |at: &usize| {
        let unit = table.columns[*at].unit.as_deref().and_then(Unit::parse);
        unit.is_some_and(|unit| unit.dimension == Dimension::Temperature) && !taken.contains(at)
    };
    match (0..table.columns.len()).filter(is_temperature).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        _ => Err(Error::new(
            "it is not clear which column is the measured temperature",
            format!(
                "Name it with `temperature = {{ column = \"…\" }}`. The columns are {}.",
                words::list(table.names())
            ),
        )
        .in_file(&table.file)),
    }
}

fn way(table: &Table, entries: &Entries, input: Input, role: Role) -> Result<Option<Way>> {
    if let Some([Source::Column(name)]) = entries.given.get(&input).map(|entry| &entry.sources[..]) {
        // Planned cuts need no temperature, though the measured ones beside them do.
        let optional = input == Input::Temperature && role == Role::Planned && table.find(name)?.is_none();
        return if optional { Ok(None) } else { table.column(name).map(|column| Some(Way::Column(column))) };
    }
    if let Some(&(_, quantity)) = QUANTITIES.iter().find(|(known, _)| *known == input) {
        let named = table.named();
        return Ok(match find_quantity(quantity, &named)? {
            Some((at, scale)) => Some(Recipe::Given { at, scale, offset: 0.0 }),
            None => Recipe::tied(quantity, 1.0, &named)?,
        }
        .map(Way::Derived));
    }
    let others = OTHER_NAMES.iter().filter(|(known, _)| *known == input).map(|(_, name)| *name);
    for name in [input.key()].into_iter().chain(others) {
        if let Some(column) = table.find(name)? {
            return Ok(Some(Way::Column(column)));
        }
    }
    Ok(None)
}

impl<'a> Columns<'a> {
    pub(super) fn find(table: &'a Table, entries: &Entries, role: Role) -> Result<Self> {
        let mut columns = Self { table, role, ways: BTreeMap::new(), reversed: false };
        for &input in Input::ALL {
            let way = way(table, entries, input, role).map_err(|error| error.in_file(&table.file))?;
            columns.ways.extend(way.map(|way| (input, way)));
        }
        if role != Role::Planned && !columns.has(Input::Temperature) {
            columns.ways.insert(Input::Temperature, Way::Column(temperature_column(table, &columns.taken())?));
        }
        if let Some(&Way::Column(column)) = columns.ways.get(&Input::CuttingForce) {
            let forces: Vec<f64> = (0..table.rows()).filter_map(|row| table.number(row, column).ok()?).collect();
            columns.reversed = !forces.is_empty() && forces.iter().all(|force| *force < 0.0);
        }
        Ok(columns)
    }

    pub(super) fn has(&self, input: Input) -> bool {
        self.ways.contains_key(&input)
    }

    /// Whether the table settles this input, so that the case's own value must not be used.
    pub(super) fn replaces(&self, input: Input) -> bool {
        let speeds = [Input::Speed, Input::SpindleSpeed];
        let chips = [Input::ChipRatio, Input::ChipCompression, Input::ChipThickness];
        let alike: [&[Input]; 3] = [&speeds, &chips, &[Input::ThrustForce, Input::Friction]];
        self.has(input) || alike.iter().any(|set| set.contains(&input) && set.iter().any(|other| self.has(*other)))
    }

    fn taken(&self) -> Vec<usize> {
        let sources = |way: &Way| match way {
            Way::Column(column) => vec![*column],
            Way::Derived(recipe) => recipe.sources(),
        };
        self.ways.values().flat_map(sources).collect()
    }

    /// A row's inputs; `None` if it lacks one.
    pub(super) fn row(&self, row: usize) -> Result<Option<BTreeMap<Input, f64>>> {
        let mut values = BTreeMap::new();
        for (&input, way) in &self.ways {
            let (value, column, unit) = match way {
                Way::Column(at) => (self.table.number(row, *at)?, *at, self.table.columns[*at].unit.as_deref()),
                Way::Derived(recipe) => (recipe.apply(|at| self.table.number(row, at))?, recipe.sources()[0], None),
            };
            match value.map(|value| if self.reversed && input == Input::CuttingForce { -value } else { value }) {
                Some(value) => {
                    let value =
                        unit.map_or(Ok(value), |unit| input.convert(value, unit)).and_then(|it| input.check(it));
                    values.insert(input, value.map_err(|error| self.table.at(row, column, error))?);
                }
                None if input == Input::Temperature && self.role == Role::Planned => {}
                None => return Ok(None),
            }
        }
        Ok(Some(values))
    }

    /// How the table was understood, where it might have been meant otherwise.
    pub(super) fn remarks(&self) -> (Vec<Assumption>, Vec<Warning>) {
        let Table { file, columns, .. } = self.table;
        let unitless = self.ways.iter().filter_map(|(input, way)| {
            let (Way::Column(at) | Way::Derived(Recipe::Given { at, scale: 1.0, .. })) = way else { return None };
            let value = format!("in {}", input.unit().filter(|_| columns[*at].unit.is_none())?);
            let basis = format!("column `{}` of {file} has no unit", columns[*at].name);
            Some(Assumption { name: input.key().into(), value, basis })
        });
        let mut assumptions: Vec<Assumption> = unitless.collect();
        let mut warnings = self.table.warnings.clone();
        let taken: Vec<usize> = self.taken().into_iter().chain(self.table.find("name").ok().flatten()).collect();
        let spare: Vec<_> = (0..columns.len()).filter(|at| !taken.contains(at)).map(|at| &columns[at]).collect();
        if !spare.is_empty() {
            let basis = format!("not used: {} of {file}", words::list(spare.iter().map(|it| format!("`{}`", it.name))));
            assumptions.push(Assumption { name: "other columns".into(), value: "no effect".into(), basis });
        }
        for error in spare.iter().filter_map(|it| Quantity::identify(&it.name, it.unit.as_deref()).err()) {
            warnings.push(Warning::new(ThermalWarning::UnclearColumn(error)).in_file(file));
        }
        warnings.extend(self.reversed.then(|| Warning::new(ThermalWarning::NegativeForce).in_file(file)));
        (assumptions, warnings)
    }
}
