//! From the names that a user typed to the columns of a table.

use std::borrow::Cow;

use super::FitOptions;
use super::column_warning::ColumnWarning;
use super::kienzle::Chip;
use crate::input::parse_number;
use crate::law::{Factor, LawKind, Method, Response};
use crate::units::{Named, Quantity, Recipe, find_name, find_quantity, unit_in_name};
use crate::{Error, Result, Table, Warning, words};

/// Far more than any experiment varies; it bounds the work on a mistaken request.
const MOST_FACTORS: usize = 100;
/// A printed speed is rounded, and some are taken at the mean diameter of a thin cut.
const SPEED_TOLERANCE: f64 = 0.02;

pub(super) struct Columns {
    pub(super) kind: Option<LawKind>,
    pub(super) response: Response,
    pub(super) response_column: usize,
    /// Only names, units and held exponents are filled in.
    pub(super) factors: Vec<Factor>,
    pub(super) recipes: Vec<Recipe>,
    /// Each calibration's factor, or `None` for the response, and its standard uncertainty as a share.
    pub(super) uncertainties: Vec<(Option<usize>, f64)>,
    /// For Kienzle's form.
    pub(super) chip: Option<Chip>,
    pub(super) warnings: Vec<Warning>,
}

/// The column of the response, and the table that has it: repeats side by side become one column.
pub(super) fn response<'a>(table: &'a Table, options: &FitOptions) -> Result<(Cow<'a, Table>, usize)> {
    let name = match (&options.response, options.law) {
        (Some(name), _) => name.trim(),
        (None, Some(LawKind::Kienzle)) if table.named().iter().all(|it| LawKind::Force.likeness(*it) == 0) => {
            response_of(LawKind::Torque, table).or_else(|_| response_of(LawKind::Force, table))?
        }
        (None, Some(LawKind::Kienzle)) => response_of(LawKind::Force, table)?,
        (None, Some(kind)) => response_of(kind, table)?,
        (None, None) => return Err(Error::usage("no response is named", "Give ⟨response⟩ or ⟨law⟩.")),
    };
    let table = table.with_mean_of(name, options.method != Method::Direct)?;
    // The force `F` is not the feed `f`, though only letter case tells them apart.
    let is_factor = |&at: &usize| {
        table.columns[at].name != name
            && options.factors.iter().any(|it| {
                it.trim() == table.columns[at].name && it.trim() != name && it.trim().eq_ignore_ascii_case(name)
            })
    };
    let column = table.find(name)?.filter(|at| !is_factor(at)).ok_or_else(|| table.no_column(name))?;
    Ok((table, column))
}

pub(super) fn resolve(table: &Table, rows: &[usize], response_column: usize, options: &FitOptions) -> Result<Columns> {
    let (name, unit) = name_and_unit(table, response_column);
    let mut columns = Columns {
        kind: options.law.or(LawKind::of((&name, unit.as_deref()))),
        response: Response { name, unit, negative: false },
        response_column,
        factors: Vec::new(),
        recipes: Vec::new(),
        uncertainties: Vec::new(),
        chip: None,
        warnings: Vec::new(),
    };
    if options.factors.len() + options.linear.len() > MOST_FACTORS {
        return Err(Error::usage(format!("a law takes at most {MOST_FACTORS} factors"), "Name fewer."));
    }
    for name in options.factors.iter().filter(|name| !options.linear.contains(name)) {
        let meant = Quantity::of((name.trim(), None));
        // `f` is not the force `F [N]`, though only letter case tells them apart.
        let is_other = |&at: &usize| {
            let (own, unit) = table.named()[at];
            meant.is_some() && own != name.trim() && matches!(Quantity::identify(own, unit), Ok(None))
        };
        let found = match (table.find(name)?.filter(|at| !is_other(at)), meant) {
            (Some(at), Some(meant)) if table.columns[at].name == "d" => Some(renamed(column(table, at), meant)),
            (Some(at), _) => Some(column(table, at)),
            (None, Some(meant)) => quantity(table, meant)?,
            (None, None) => None,
        };
        columns.add(found.ok_or_else(|| table.no_column(name))?)?;
    }
    if options.law == Some(LawKind::Kienzle) {
        columns.chip = Some(columns.add_chip(table, rows, options)?);
    } else if options.factors.is_empty() {
        let kind = options.law.ok_or_else(|| Error::usage("no factors are named", "Give ⟨factors⟩ or ⟨law⟩."))?;
        columns.add_usual(kind, table)?;
    }
    for name in &options.linear {
        let (factor, recipe) = column(table, table.column(name)?);
        columns.add((Factor { linear: true, ..factor }, recipe))?;
    }
    options.uncertainty.iter().try_for_each(|assignment| columns.calibrate(assignment))?;
    options.fix.iter().try_for_each(|assignment| columns.hold(assignment))?;
    Ok(columns)
}

fn name_and_unit(table: &Table, at: usize) -> (String, Option<String>) {
    let column = &table.columns[at];
    (column.name.clone(), column.unit.clone().or_else(|| unit_in_name(&column.name).map(|(_, unit)| unit)))
}

pub(super) fn column(table: &Table, at: usize) -> (Factor, Recipe) {
    let (name, unit) = name_and_unit(table, at);
    (Factor { name, unit, ..Factor::default() }, Recipe::Given { at, scale: 1.0, offset: 0.0 })
}

/// Under the name that says which of two things the column is, so that the optimiser takes it.
fn renamed((factor, recipe): (Factor, Recipe), quantity: Quantity) -> (Factor, Recipe) {
    (Factor { name: quantity.symbol().into(), ..factor }, recipe)
}

/// A process quantity: its column under any usual name, or else derived from two others.
pub(super) fn quantity(table: &Table, quantity: Quantity) -> Result<Option<(Factor, Recipe)>> {
    let names = table.named();
    if let Some((at, _)) = find_quantity(quantity, &names).map_err(|error| error.in_file(&table.file))? {
        return Ok(Some(column(table, at)));
    }
    // A table with a depth of its own can mean only the diameter by `d`.
    let has_depth = matches!(find_quantity(Quantity::Depth, &names), Ok(Some(_)));
    if let Some(at) = names.iter().position(|(name, _)| *name == "d" && has_depth && quantity == Quantity::Diameter) {
        return Ok(Some(renamed(column(table, at), quantity)));
    }
    let derived = Factor { name: quantity.symbol().into(), unit: Some(quantity.unit().into()), ..Factor::default() };
    Ok(Recipe::tied(quantity, 1.0, &names).map_err(|error| error.in_file(&table.file))?.map(|recipe| (derived, recipe)))
}

fn response_of(kind: LawKind, table: &Table) -> Result<&str> {
    let mut names = table.named();
    // Repeats stand for their columns, unless their mean is there too.
    for (stem, unit) in table.repeated().into_iter().filter(|named| kind.likeness(*named) > 0) {
        if names.iter().all(|(name, _)| *name != stem) {
            names.retain(|(name, _)| !name.starts_with(stem));
            names.push((stem, unit));
        }
    }
    let best = names.iter().map(|named| kind.likeness(*named)).max().unwrap_or(0).max(1);
    let likely: Vec<usize> = (0..names.len()).filter(|&at| kind.likeness(names[at]) == best).collect();
    let cause = match likely[..] {
        [only] => return Ok(names[only].0),
        [] => format!("no column looks like the {}", kind.name()),
        _ => format!("{} could each be the {}", words::list(likely.iter().map(|&at| names[at].0)), kind.name()),
    };
    let remedy = format!("Name it with ⟨response⟩. The columns are {}.", words::list_up_to(table.names(), 40));
    Err(Error::new(cause, remedy).in_file(&table.file))
}

impl Columns {
    pub(super) fn add(&mut self, (factor, recipe): (Factor, Recipe)) -> Result<()> {
        if recipe.sources() == [self.response_column] || self.factors.iter().any(|earlier| earlier.name == factor.name)
        {
            return Err(Error::new(
                format!("`{}` is named twice among the response and the factors", factor.name),
                "Name each column once.",
            ));
        }
        self.factors.push(factor);
        self.recipes.push(recipe);
        Ok(())
    }

    fn add_usual(&mut self, kind: LawKind, table: &Table) -> Result<()> {
        for &(wanted, _) in kind.factors() {
            if let Some(found) = quantity(table, wanted)? {
                self.add(found)?;
                continue;
            }
            // A column that might be the missing one must not be passed over in silence.
            let unclear = table.named().into_iter().find_map(|(name, unit)| Quantity::identify(name, unit).err());
            let symbol = wanted.symbol();
            if let Some(error) = unclear {
                return Err(error
                    .during(format_args!("the {} law needs `{symbol}`, and", kind.name()))
                    .in_file(&table.file));
            }
            if kind.optional() != Some(wanted) {
                let remedy = format!(
                    "Add it, or name the factors with ⟨factors⟩. The columns are {}.",
                    words::list_up_to(table.names(), 40)
                );
                return Err(Error::new(format!("the {} law needs a column `{symbol}`", kind.name()), remedy)
                    .in_file(&table.file));
            }
            self.warnings.push(Warning::new(ColumnWarning::NoSuchFactor { symbol }));
        }
        Ok(())
    }

    /// Holds the exponent of one `NAME=VALUE`.
    fn hold(&mut self, assignment: &str) -> Result<()> {
        let parsed =
            assignment.split_once('=').and_then(|(name, value)| Some((name.trim(), parse_number(value.trim())?)));
        let (name, exponent) = parsed.ok_or_else(|| {
            Error::usage(format!("`{assignment}` holds no exponent"), "Write NAME=VALUE, as in `v=0`.")
        })?;
        let names: Vec<Named> = self.factors.iter().map(Factor::named).collect();
        let by_name = find_name(name, &names.iter().map(|(name, _)| (*name, *name)).collect::<Vec<_>>(), "factor")?;
        // The papers agree on y for the feed and z for the speed, whatever the law.
        let symbol = |named: Named| match self.kind {
            Some(kind) => kind.symbol(named),
            None => LawKind::Life.symbol(named).filter(|symbol| *symbol != "x"),
        };
        let by_alias = || match Recipe::find((name, None), &names) {
            Ok(Some(Recipe::Given { at, .. })) => Some(at),
            _ => None,
        };
        let Some(at) =
            by_name.or_else(|| names.iter().position(|named| symbol(*named) == Some(name))).or_else(by_alias)
        else {
            let known: Vec<&str> = names.iter().map(|(name, _)| *name).collect();
            return Err(Error::new(
                format!("`{name}` is no factor or exponent of this law"),
                words::suggest(name, "factors", &known),
            ));
        };
        self.factors[at] = Factor { exponent, fixed: true, ..self.factors[at].clone() };
        Ok(())
    }

    /// Takes one `NAME=PERCENT`, or the response's bare percentage.
    fn calibrate(&mut self, assignment: &str) -> Result<()> {
        /// An uncertainty in logs is a percentage only while it is small.
        const MOST_PERCENT: f64 = 50.0;
        let (name, text) = assignment.rsplit_once('=').unwrap_or((&self.response.name, assignment));
        let percent = parse_number(text.trim().trim_end_matches('%')).filter(|it| (0.0..=MOST_PERCENT).contains(it));
        let percent = percent.ok_or_else(|| {
            let remedy =
                format!("Write NAME=PERCENT, as in `Fz=1.5%`: one standard deviation, from 0 to {MOST_PERCENT} %.");
            Error::usage(format!("`{assignment}` is no calibration uncertainty"), remedy)
        })?;
        let names =
            Vec::from_iter([self.response.name.as_str()].into_iter().chain(self.factors.iter().map(|it| it.named().0)));
        let Some(at) = find_name(name, &Vec::from_iter(names.iter().map(|name| (*name, *name))), "column")? else {
            let cause = format!("`{name}` has an uncertainty, but is neither the response nor a factor");
            return Err(Error::new(cause, words::suggest(name, "law's columns", &names)));
        };
        let factor = at.checked_sub(1);
        if factor.is_some_and(|at| self.factors[at].linear) {
            let cause = format!(
                "the calibration of the linear term `{name}` would change its coefficient, and not the constant"
            );
            return Err(Error::usage(cause, "Leave its uncertainty out."));
        }
        self.uncertainties.push((factor, percent / 100.0));
        Ok(())
    }

    /// Warns where the speed that the law uses is not π·D·n/1000.
    pub(super) fn speed_mismatch(&self, table: &Table, rows: &[usize]) -> Option<Warning> {
        let names = table.named();
        let (column, scale) = find_quantity(Quantity::CuttingSpeed, &names).ok()??;
        let computed = Recipe::tied(Quantity::CuttingSpeed, 1.0 / scale, &names).ok()??;
        self.recipes.iter().find(|recipe| recipe.sources() == [column])?;
        let both = |row: usize| table.number(row, column).ok()?.zip(computed.apply(|at| table.number(row, at)).ok()?);
        let differs =
            |row: &usize| both(*row).is_some_and(|(given, computed)| (given / computed - 1.0).abs() > SPEED_TOLERANCE);
        let wrong: Vec<usize> = rows.iter().copied().filter(differs).collect();
        let (given, computed) = both(*wrong.first()?)?;
        let (column, rows) = (names[column].0.into(), table.name_rows(&wrong));
        Some(Warning::new(ColumnWarning::SpeedMismatch { column, rows, given, computed }))
    }
}
