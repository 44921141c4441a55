//! Kienzle's F = kc1.1 · b · h^(1 − mc), as a power law with the exponent of the width held.
//!
//! | operation | h | the law |
//! |---|---|---|
//! | turning | f·sin κ | F = kc1.1 · h^(1 − mc) · ap/sin κ |
//! | boring | (f/z)·sin κ | M = kc1.1 · h^(1 − mc) · (z/sin κ) · ap·(D − ap)/2000 |
//! | drilling | (f/z)·sin κ | M = kc1.1 · h^(1 − mc) · (z/sin κ) · D²/8000 |
//!
//! The law keeps the table's own factors, and kc1.1 is its value at h = 1 mm over the rest of the right side.

use super::FitOptions;
use super::column_warning::ColumnWarning;
use super::columns::{Columns, column, quantity};
use super::data::Data;
use super::warning::FitWarning;
use crate::law::kienzle::{Kienzle, KienzleOperation, MEAN_DIAMETER, mean_diameter};
use crate::law::predict::bilinear;
use crate::law::{Estimate, Factor, Law, LawKind, Method};
use crate::units::{Quantity, Recipe, convert, find_quantity};
use crate::{Error, Result, Table, Warning};

/// Half the usual point angle of a twist drill, in degrees.
const DRILL_ANGLE: f64 = 59.0;
/// The width's exponent is doubted if it would be this far from its held value this rarely.
const FALSE_ALARM: f64 = 0.01;
const ANGLE_NAMES: [&str; 7] = ["κ", "κr", "kappa", "kappar", "kr", "approachangle", "enteringangle"];

/// How a table's columns give the chip. The thickness is the law's first factor, and the width its second.
#[derive(Clone)]
pub(super) struct Chip {
    operation: KienzleOperation,
    approach_angle: Option<f64>,
    teeth: u32,
    /// h in mm, over the first factor.
    thickness: f64,
    /// The law over kc1.1 · h^(1 − mc) and its held factors.
    rest: f64,
    /// The held exponent of the width, if there is a width.
    width_exponent: Option<f64>,
}

/// The one value that a column of one of these names has in these rows, if the table has the column.
fn setting(table: &Table, rows: &[usize], names: &[&str]) -> Result<Option<f64>> {
    let is_named = |name: &&str| names.contains(&name.to_lowercase().replace([' ', '_'], "").as_str());
    let Some(column) = table.names().iter().position(is_named) else { return Ok(None) };
    let values: Vec<f64> =
        rows.iter().filter_map(|&row| table.number(row, column).transpose()).collect::<Result<_>>()?;
    if values.iter().any(|value| *value != values[0]) {
        let remedy =
            "Take one value with ⟨where⟩, fit each with ⟨by⟩ and ⟨separate⟩, or give the chip in columns `h` and `b`.";
        let error = Error::new("it varies between the runs, and Kienzle's form takes one value", remedy);
        return Err(error.in_file(&table.file).in_column(&table.columns[column].name));
    }
    Ok(values.first().copied())
}

/// The factor from a column's unit to the form's.
fn scale_to(unit: &str, (name, own): (&str, Option<&str>)) -> Result<f64> {
    convert(1.0, own, Some(unit)).ok_or_else(|| {
        let cause = format!("`{name}` is in {}, which cannot be converted to {unit}", own.unwrap_or_default());
        Error::new(cause, "Kienzle's form takes a force or a torque, and the chip's thickness and width.")
    })
}

impl Columns {
    /// Completes the factors, which ⟨factors⟩ may have named, and holds all but the thickness.
    pub(super) fn add_chip(&mut self, table: &Table, rows: &[usize], options: &FitOptions) -> Result<Chip> {
        use KienzleOperation::*;
        let response = (self.response.name.as_str(), self.response.unit.as_deref());
        let is_torque = LawKind::Torque.likeness(response) > 0;
        let to_standard = scale_to(if is_torque { "N·m" } else { "N" }, response)?;
        self.kind = Some(if is_torque { LawKind::Torque } else { LawKind::Force });
        if self.factors.is_empty() {
            self.find_chip(table, is_torque)?;
        }
        let is = |factor: &Factor, quantity| Quantity::of(factor.named()) == Some(quantity);
        let order = [Quantity::Feed, Quantity::Depth, Quantity::Diameter];
        let mut named: Vec<_> = self.factors.drain(..).zip(self.recipes.drain(..)).collect();
        named.sort_by_key(|(factor, _)| (factor.name == "b", order.iter().position(|quantity| is(factor, *quantity))));
        (self.factors, self.recipes) = named.into_iter().unzip();
        let kinds: Vec<_> = self.factors.iter().map(|factor| Quantity::of(factor.named())).collect();
        let operation = match (is_torque, &kinds[..]) {
            (false, [None | Some(Quantity::Feed)] | [None, None] | [Some(Quantity::Feed), Some(Quantity::Depth)]) => {
                Turning
            }
            (true, [Some(Quantity::Feed), Some(Quantity::Diameter)]) => Drilling,
            (true, [Some(Quantity::Feed), Some(Quantity::Depth), Some(Quantity::Diameter)]) => Boring,
            _ => {
                let remedy = "A force takes f and ap, or h and b. A torque takes f and D, and for boring also ap.";
                return Err(Error::usage("these factors do not describe Kienzle's chip", remedy));
            }
        };
        if operation == Boring {
            let recipe = mean_diameter(&table.named())?.ok_or_else(|| table.no_column("D"))?;
            self.check_hole(table, rows, &recipe)?;
            self.factors[2] = Factor { name: MEAN_DIAMETER.into(), unit: Some("mm".into()), ..Factor::default() };
            self.recipes[2] = recipe;
        }
        let power = if operation == Drilling { 2.0 } else { 1.0 };
        self.factors.iter_mut().skip(1).for_each(|factor| (factor.exponent, factor.fixed) = (power, true));

        let in_mm = |at: usize| match (self.factors.get(at), kinds.get(at)) {
            (Some(factor), Some(Some(kind))) => Ok(find_quantity(*kind, &[factor.named()])?.map_or(1.0, |it| it.1)),
            (Some(factor), _) => scale_to("mm", factor.named()),
            (None, _) => Ok(1.0),
        };
        let (first, second, is_chip) = (in_mm(0)?, in_mm(1)?, kinds[0].is_none());
        let mut assumed = Vec::new();
        let mut angle = options.approach_angle;
        if angle.is_none() && !is_chip {
            let usual = if operation == Drilling { DRILL_ANGLE } else { 90.0 };
            angle = setting(table, rows, &ANGLE_NAMES)?;
            assumed.extend(angle.is_none().then(|| (format!("an approach angle of {usual}°"), "approach-angle")));
            angle.get_or_insert(usual);
        }
        let teeth = match options.teeth {
            Some(teeth) => f64::from(teeth),
            None if !is_torque => 1.0,
            None => setting(table, rows, &["z", "teeth"])?.unwrap_or_else(|| {
                let usual = if operation == Drilling { 2 } else { 1 };
                assumed.push((crate::words::count(usual, "cutting edge"), "teeth"));
                usual as f64
            }),
        };
        // An angle under π is in radians: no tool enters at 3°.
        if let Some(angle) = angle.filter(|angle| !(std::f64::consts::PI..180.0).contains(angle)) {
            let remedy =
                "Give the angle from the edge to the feed in degrees, such as 90; for a drill, half its point angle.";
            return Err(Error::usage(format!("the approach angle is {angle}"), remedy));
        }
        if teeth < 1.0 || teeth.fract() != 0.0 || (!is_torque && teeth != 1.0) {
            let remedy = "A force is that on one edge. A torque takes a whole number of them, in ⟨teeth⟩.";
            return Err(Error::usage(format!("the tool cannot have {teeth} cutting edges here"), remedy));
        }
        self.warnings.extend((!assumed.is_empty()).then(|| Warning::new(ColumnWarning::UsualTool { assumed })));
        self.warnings.extend((kinds.len() == 1).then(|| Warning::new(ColumnWarning::UnitWidth)));
        let sine = angle.filter(|_| !is_chip).map_or(1.0, |angle| angle.to_radians().sin());
        let lever = match operation {
            Turning => 1.0,
            Boring => teeth / 2000.0,
            Drilling => teeth * second / 8000.0,
        };
        Ok(Chip {
            operation,
            approach_angle: angle,
            teeth: teeth as u32,
            thickness: first * sine / teeth,
            rest: lever * second / sine / to_standard,
            width_exponent: (kinds.len() > 1).then_some(power),
        })
    }

    fn find_chip(&mut self, table: &Table, is_torque: bool) -> Result<()> {
        let exactly = |name: &str| table.names().iter().position(|own| *own == name).map(|at| column(table, at));
        let found = match (is_torque, exactly("h").zip(exactly("b"))) {
            (false, Some((thickness, width))) => vec![Some(thickness), Some(width)],
            (false, None) => vec![quantity(table, Quantity::Feed)?, quantity(table, Quantity::Depth)?],
            (true, _) => {
                let depth = quantity(table, Quantity::Depth)?.map(Some);
                [quantity(table, Quantity::Feed)?, quantity(table, Quantity::Diameter)?]
                    .into_iter()
                    .chain(depth)
                    .collect()
            }
        };
        let found: Vec<_> = found.into_iter().collect::<Option<_>>().ok_or_else(|| {
            let needs = if is_torque { "`f` and `D`" } else { "`f` and `ap`, or `h` and `b`" };
            let columns = crate::words::list_up_to(table.names(), 40);
            let remedy = format!("Add them, or name them with ⟨factors⟩. The columns are {columns}.");
            Error::new(format!("Kienzle's form needs columns {needs}"), remedy).in_file(&table.file)
        })?;
        found.into_iter().try_for_each(|factor| self.add(factor))
    }

    /// A table of drilling may have the depth of the hole, which is no width of the chip.
    fn check_hole(&self, table: &Table, rows: &[usize], mean: &Recipe) -> Result<()> {
        /// A depth that is half a rounded diameter may pass it by this share.
        const SLACK: f64 = 1.01;
        let in_mm = find_quantity(Quantity::Depth, &[self.factors[1].named()])?.map_or(1.0, |it| it.1);
        for &row in rows {
            let value = |recipe: &Recipe| recipe.apply(|at| table.number(row, at));
            if value(&self.recipes[1])?.zip(value(mean)?).is_some_and(|(depth, mean)| depth * in_mm > SLACK * mean) {
                let cause =
                    format!("`{}` is more than half the diameter, so it is no depth of cut", self.factors[1].name);
                let error = Error::new(cause, "For drilling, name only the feed and the diameter with ⟨factors f,D⟩.");
                return Err(error.in_file(&table.file).at_line(table.lines[row]));
            }
        }
        Ok(())
    }
}

impl Chip {
    /// The law with its coefficients in Kienzle's form.
    pub(super) fn describe(&self, mut law: Law, data: Data, options: &FitOptions) -> Law {
        // At h = 1 mm, with every held factor 1 and every linear term 0.
        let mut unit: Vec<f64> = law.factors.iter().map(|factor| f64::from(!factor.linear)).collect();
        unit[0] = 1.0 / self.thickness;
        let each: Vec<Estimate> = (law.predictors(law.level).iter().map(|predictor| predictor.at(&unit)))
            .map(|it| Estimate {
                value: it.value / self.rest,
                low: it.low.map(|low| low / self.rest),
                high: it.high.map(|high| high / self.rest).filter(|high| high.is_finite()),
            })
            .collect();
        let (terms, thickness) = (law.terms(&unit), &law.factors[0]);
        let covariance = law.covariance.as_ref().map(|matrix| {
            let across = -(matrix[1][0] + matrix[1][1] * terms[0]);
            vec![vec![bilinear(matrix, &terms, &terms), across], vec![across, matrix[1][1]]]
        });
        let (exponent, low, high) = (thickness.exponent, thickness.low, thickness.high);
        let tested = [thickness.min, thickness.max].map(|end| self.thickness * end.unwrap_or(f64::NAN));
        let width = self.free_width(data, options);
        if let Some((width, held)) = width.as_ref().zip(self.width_exponent) {
            let rare = crate::law::distribution::t_reach(1.0 - FALSE_ALARM, width.dof.unwrap_or(law.least_dof() - 1.0));
            // An exponent this near is the rounding of an exact table.
            if width.std_error.is_some_and(|error| (width.exponent - held).abs() > (rare * error).max(1e-3)) {
                law.warnings.push(Warning::new(FitWarning::Width { factor: Box::new(width.clone()), held }));
            }
        }
        // The chip's width is (D − d)/2, which for a drill is one of the two powers of D.
        let lever = self.width_exponent.unwrap_or(1.0) - 1.0;
        law.kienzle = Some(Kienzle {
            kc11: each[0],
            mc: Estimate { value: 1.0 - exponent, low: high.map(|it| 1.0 - it), high: low.map(|it| 1.0 - it) },
            thickness: tested,
            approach_angle: self.approach_angle,
            teeth: self.teeth,
            width_exponent: width.map(|it| Estimate {
                value: it.exponent - lever,
                low: it.low.map(|low| low - lever),
                high: it.high.map(|high| high - lever),
            }),
            operation: self.operation,
            covariance,
            groups: law.groups.iter().map(|group| group.name.clone()).zip(each).collect(),
        });
        law
    }

    /// The width with its exponent fitted too, if the runs allow that.
    fn free_width(&self, mut data: Data, options: &FitOptions) -> Option<Factor> {
        self.width_exponent?;
        data.factors[1].fixed = false;
        let law = super::assemble::law(&data, options, None).ok().filter(|law| law.dof > 0)?;
        law.factors.into_iter().nth(1)
    }
}

impl FitOptions {
    /// Refuses what has a meaning only in Kienzle's form, or none in it.
    pub(super) fn check_kienzle(&self) -> Result<()> {
        let (cause, remedy) = match self.law {
            Some(LawKind::Kienzle) if self.method == Method::Curved => {
                ("Kienzle's form is a power law, and cannot bend", "Leave out ⟨method=curved⟩, or use ⟨law=force⟩.")
            }
            Some(LawKind::Kienzle) if !self.fix.is_empty() => {
                ("Kienzle's form holds its own exponents", "Leave out ⟨fix⟩, or use ⟨law=force⟩.")
            }
            None | Some(LawKind::Torque | LawKind::Temperature | LawKind::Force | LawKind::Life)
                if self.approach_angle.is_some() || self.teeth.is_some() =>
            {
                ("this law takes no approach angle and no teeth", "Leave them out, or use ⟨law=kienzle⟩.")
            }
            _ => return Ok(()),
        };
        Err(Error::usage(cause, remedy))
    }
}
