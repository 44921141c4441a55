//! From the names that a user typed to the columns of a table.

use super::FitOptions;
use crate::input::parse_number;
use crate::law::{Factor, Kind, Response};
use crate::units::{Named, Quantity, Recipe, find_name, find_quantity, unit_in_name};
use crate::warning::Code;
use crate::{Error, Result, Table, Warning, words};

/// Far more than any experiment varies; it bounds the work on a mistaken request.
const MOST_FACTORS: usize = 100;
/// A printed speed is rounded, and some are taken at the mean diameter of a thin cut.
const SPEED_TOLERANCE: f64 = 0.02;

pub(super) struct Columns {
    pub(super) kind: Option<Kind>,
    pub(super) response: Response,
    pub(super) response_column: usize,
    /// Only names, units and held exponents are filled in.
    pub(super) factors: Vec<Factor>,
    pub(super) recipes: Vec<Recipe>,
    pub(super) warnings: Vec<Warning>,
}

pub(super) fn resolve(table: &Table, options: &FitOptions) -> Result<Columns> {
    let response_column = match (&options.response, options.law) {
        (Some(name), _) => table.column(name)?,
        (None, Some(kind)) => response_of(kind, table)?,
        (None, None) => {
            return Err(Error::usage("no response is named", "Give `-y` (the key `response`), or `--law`."));
        }
    };
    let (name, unit) = name_and_unit(table, response_column);
    let mut columns = Columns {
        kind: options.law.or(Kind::of((&name, unit.as_deref()))),
        response: Response { name, unit, negative: false },
        response_column,
        factors: Vec::new(),
        recipes: Vec::new(),
        warnings: Vec::new(),
    };
    if options.factors.len() > MOST_FACTORS {
        return Err(Error::usage(format!("a law takes at most {MOST_FACTORS} factors"), "Name fewer."));
    }
    for name in &options.factors {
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
    if options.factors.is_empty() {
        let kind = options
            .law
            .ok_or_else(|| Error::usage("no factors are named", "Give `-x` (the key `factors`), or `--law`."))?;
        columns.add_usual(kind, table)?;
    }
    options.fix.iter().try_for_each(|assignment| columns.hold(assignment))?;
    Ok(columns)
}

fn name_and_unit(table: &Table, at: usize) -> (String, Option<String>) {
    let column = &table.columns[at];
    (column.name.clone(), column.unit.clone().or_else(|| unit_in_name(&column.name).map(|(_, unit)| unit)))
}

fn column(table: &Table, at: usize) -> (Factor, Recipe) {
    let (name, unit) = name_and_unit(table, at);
    (Factor { name, unit, ..Factor::default() }, Recipe::Given { at, scale: 1.0, offset: 0.0 })
}

/// Under the name that says which of two things the column is, so that the optimiser takes it.
fn renamed((factor, recipe): (Factor, Recipe), quantity: Quantity) -> (Factor, Recipe) {
    (Factor { name: quantity.symbol().into(), ..factor }, recipe)
}

/// A process quantity: its column under any usual name, or else derived from two others.
fn quantity(table: &Table, quantity: Quantity) -> Result<Option<(Factor, Recipe)>> {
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

fn response_of(kind: Kind, table: &Table) -> Result<usize> {
    let names = table.named();
    let best = names.iter().map(|named| kind.likeness(*named)).max().unwrap_or(0).max(1);
    let likely: Vec<usize> = (0..names.len()).filter(|&at| kind.likeness(names[at]) == best).collect();
    let cause = match likely[..] {
        [only] => return Ok(only),
        [] => format!("no column looks like the {}", kind.name()),
        _ => format!("{} could each be the {}", words::list(likely.iter().map(|&at| names[at].0)), kind.name()),
    };
    let remedy =
        format!("Name it with `-y` (the key `response`). The columns are {}.", words::list_up_to(table.names(), 40));
    Err(Error::new(cause, remedy).in_file(&table.file))
}

impl Columns {
    fn add(&mut self, (factor, recipe): (Factor, Recipe)) -> Result<()> {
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

    fn add_usual(&mut self, kind: Kind, table: &Table) -> Result<()> {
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
                    "Add it, or name the factors with `-x`. The columns are {}.",
                    words::list_up_to(table.names(), 40)
                );
                return Err(Error::new(format!("the {} law needs a column `{symbol}`", kind.name()), remedy)
                    .in_file(&table.file));
            }
            let message = format!(
                "the table has no `{symbol}`, so the law has no such term and holds only at the {symbol} of these runs."
            );
            self.warnings.push(Code::Assumed.warn(message));
        }
        Ok(())
    }

    /// Applies one `--fix NAME=VALUE`.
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
            None => Kind::Life.symbol(named).filter(|symbol| *symbol != "x"),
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
        Some(Code::SpeedMismatch.warn(format!(
            "`{}` is not π·D·n/1000 in {}: the first has {} where D and n give {}. The given speed was used; correct whichever is wrong.",
            names[column].0,
            table.name_rows(&wrong),
            words::short(given),
            words::significant(computed, 4)
        )))
    }
}
