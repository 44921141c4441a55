//! What the job fixes and frees: every quantity as a line in the logarithms of the free variables.

use super::affine::Affine;
use super::job::{Operation, Settings, positive};
use super::limit::{Limit, Role, Sense};
use crate::law::kienzle::MEAN_DIAMETER;
use crate::units::Quantity::{self, *};
use crate::units::{Meaning, Named, Recipe, cutting_speed, split_header};
use crate::{Error, Factor, Result, words};

/// More than a job can sensibly free; it bounds the search for a clash.
const MOST_VARIABLES: usize = 12;

/// One name of `[fixed]`, `[range]` and `[steps]`, with its values in the standard unit.
#[derive(Debug, Clone, Default)]
struct Entry {
    name: String,
    unit: Option<String>,
    quantity: Option<Quantity>,
    fixed: Option<f64>,
    range: Option<(f64, f64)>,
    /// Sorted.
    steps: Vec<f64>,
    form: Option<Affine>,
}

#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) quantity: Option<Quantity>,
    /// The logarithms of a geared machine's steps, sorted; empty if it is stepless.
    pub(crate) steps: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Speed and feed are free even if the job does not name them.
    Optimum,
    /// Only what is named varies, and any name may be a factor of the law to come.
    Plan,
}

#[derive(Debug, Clone)]
pub(crate) struct Space {
    purpose: Purpose,
    has_teeth: bool,
    pub(crate) variables: Vec<Variable>,
    pub(crate) operation: Operation,
    entries: Vec<Entry>,
}

impl Space {
    pub(super) fn new(settings: &Settings, purpose: Purpose) -> Result<Self> {
        let keys = || settings.fixed.keys().chain(settings.range.keys()).chain(settings.steps.keys());
        let has = |quantity| keys().any(|key| Quantity::of_header(key) == Some(quantity));
        let has_teeth = has(Teeth);
        let mut space =
            Self { purpose, has_teeth, variables: Vec::new(), operation: Operation::Turning, entries: Vec::new() };
        space.read(settings)?;
        let named = |quantity| space.entry(quantity).is_some();
        space.operation = settings.operation.unwrap_or(match () {
            () if named(InnerDiameter) => Operation::Boring,
            () if named(Width) || named(FeedPerTooth) => Operation::Milling,
            () => Operation::Turning,
        });
        let plain = |entry: &Entry| {
            !matches!(
                entry.quantity,
                Some(SpindleSpeed | CuttingSpeed | Feed | FeedRate | FeedPerTooth | InnerDiameter)
            )
        };
        // Speed and feed come first, as the papers' X1 and X2, unless they hang on a free diameter or number of teeth.
        for at in 0..space.entries.len() {
            let entry = &space.entries[at];
            if plain(entry) && (entry.fixed.is_some() || matches!(entry.quantity, Some(Diameter | Teeth))) {
                space.settle(at);
            }
        }
        let per_revolution = space.form(Diameter).map(|diameter| diameter + cutting_speed(1.0, 1.0).ln());
        space.settle_tied(&[(SpindleSpeed, Some(Affine::default())), (CuttingSpeed, per_revolution)])?;
        let mut feeds = [
            (Feed, Some(Affine::default())),
            (FeedRate, space.form(SpindleSpeed)),
            (FeedPerTooth, space.form(Teeth).map(|teeth| teeth * -1.0)),
        ];
        if space.entry(FeedPerTooth).is_some() && (has_teeth || purpose == Purpose::Plan) {
            feeds.rotate_right(1);
        }
        space.settle_tied(&feeds)?;
        space.settle_depth()?;
        for at in 0..space.entries.len() {
            if plain(&space.entries[at]) && space.entries[at].form.is_none() {
                space.settle(at);
            }
        }
        space.check_cutter()?;
        if space.variables.len() > MOST_VARIABLES {
            return Err(Error::new(
                format!("the job frees more than {MOST_VARIABLES} quantities"),
                "Fix some of them.",
            ));
        }
        Ok(space)
    }

    fn read(&mut self, settings: &Settings) -> Result<()> {
        let twice =
            |key: &str| Error::new(format!("`{key}` is both fixed and free, or is given twice"), "Keep one of them.");
        for (key, &value) in &settings.fixed {
            let (entry, scale) = self.declare(key)?;
            // A drill starts from no hole at all, and a linear term may be anything.
            let value = match entry.quantity {
                Some(InnerDiameter) if value == 0.0 => value,
                None if value.is_finite() => value,
                _ => positive(key, value)?,
            };
            if entry.fixed.replace(value * scale).is_some() {
                return Err(twice(key));
            }
        }
        for (key, ends) in &settings.range {
            let (entry, scale) = self.declare(key)?;
            let (low, high) = match ends[..] {
                [low, high] if 0.0 <= low && low <= high && high > 0.0 && low.is_finite() => {
                    (low * scale, high * scale)
                }
                _ => {
                    return Err(Error::new(
                        format!("the range of `{key}` is not a low and a high positive number"),
                        "Give its two ends, the low one first.",
                    ));
                }
            };
            if entry.fixed.is_some() || entry.range.replace((low, high)).is_some() {
                return Err(twice(key));
            }
        }
        for (key, steps) in &settings.steps {
            let (entry, scale) = self.declare(key)?;
            if entry.fixed.is_some() || !entry.steps.is_empty() {
                return Err(twice(key));
            }
            entry.steps = steps.iter().map(|step| Ok(positive(key, *step)? * scale)).collect::<Result<_>>()?;
            entry.steps.sort_by(f64::total_cmp);
            entry.steps.dedup();
            if steps.is_empty() {
                return Err(Error::new(format!("`{key}` has no steps"), "List them, as in [112, 160, 224]."));
            }
        }
        Ok(())
    }

    /// The entry for a key, and the factor to its unit.
    fn declare(&mut self, key: &str) -> Result<(&mut Entry, f64)> {
        let (name, unit) = split_header(key);
        let meaning = self.identify((&name, unit.as_deref()))?;
        let at = match meaning {
            Some(meaning) => self.place(meaning.quantity),
            None => {
                self.entries.iter().position(|entry| entry.name == name && entry.quantity.is_none()).unwrap_or_else(
                    || {
                        self.entries.push(Entry { name, unit, ..Entry::default() });
                        self.entries.len() - 1
                    },
                )
            }
        };
        Ok((&mut self.entries[at], meaning.map_or(1.0, |meaning| meaning.scale)))
    }

    fn identify(&self, (name, unit): Named) -> Result<Option<Meaning>> {
        // Beside a number of teeth, these are no force and no acoustic emission.
        let lower = ["fz", "ae"].into_iter().find(|it| self.has_teeth && it.eq_ignore_ascii_case(name));
        Quantity::identify(lower.unwrap_or(name), unit)
            .or_else(|error| if self.purpose == Purpose::Plan { Ok(None) } else { Err(error) })
    }

    fn place(&mut self, quantity: Quantity) -> usize {
        self.entries.iter().position(|entry| entry.quantity == Some(quantity)).unwrap_or_else(|| {
            let (name, unit) = (quantity.symbol().into(), Some(quantity.unit().into()));
            self.entries.push(Entry { name, unit, quantity: Some(quantity), ..Entry::default() });
            self.entries.len() - 1
        })
    }

    fn entry(&self, quantity: Quantity) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.quantity == Some(quantity))
    }

    /// Makes an entry a constant, or else a new variable.
    fn settle(&mut self, at: usize) -> Affine {
        let entry = &mut self.entries[at];
        let form = entry.fixed.map(Affine::ln).unwrap_or_else(|| {
            let steps = entry.steps.iter().map(|step| step.ln()).collect();
            self.variables.push(Variable { name: entry.name.clone(), quantity: entry.quantity, steps });
            Affine::variable(self.variables.len() - 1)
        });
        entry.form.insert(form).clone()
    }

    /// Settles quantities that are multiples of one another, each with its multiple if the job knows it.
    fn settle_tied(&mut self, tied: &[(Quantity, Option<Affine>)]) -> Result<()> {
        let named = Vec::from_iter(tied.iter().filter(|(quantity, _)| self.entry(*quantity).is_some()));
        let is_pinned = |(quantity, _): &&(Quantity, _)| {
            self.entry(*quantity).is_some_and(|entry| entry.fixed.is_some() || !entry.steps.is_empty())
        };
        let pinned = Vec::from_iter(named.iter().copied().filter(is_pinned));
        if let [(a, _), (b, _), ..] = pinned[..] {
            return Err(Error::new(
                format!("both `{}` and `{}` are fixed or stepped, and each settles the other", a.symbol(), b.symbol()),
                "Keep one of them.",
            ));
        }
        let loose = named.iter().copied().find(|(_, multiple)| multiple.is_none());
        if let (Some((loose, _)), [_, _, ..]) = (loose, &named[..]) {
            let names = words::quoted(named.iter().map(|(quantity, _)| quantity.symbol()));
            let (what, symbol) = if *loose == FeedPerTooth { ("number of teeth", "z") } else { ("diameter", "D") };
            return Err(Error::new(
                format!("{names} cannot be tied without the {what}"),
                format!("Add `{symbol}` to [fixed]."),
            ));
        }
        let usual = if self.purpose == Purpose::Plan { named.first().copied() } else { tied.first() };
        let Some((own, own_multiple)) = pinned.first().copied().or(loose).or(usual) else { return Ok(()) };
        let at = self.place(*own);
        let form = self.settle(at);
        for (other, multiple) in tied.iter().filter(|(other, _)| other != own) {
            if let Some((multiple, own_multiple)) = multiple.clone().zip(own_multiple.clone()) {
                let at = self.place(*other);
                self.entries[at].form = Some(form.clone() + (multiple - own_multiple));
            }
        }
        Ok(())
    }

    /// In a hole, ap = (D − D_i)/2.
    fn settle_depth(&mut self) -> Result<()> {
        let fixed = |quantity| self.entry(quantity).and_then(|entry| entry.fixed);
        let inner = match (self.operation, fixed(InnerDiameter), fixed(Diameter).zip(fixed(Depth))) {
            (Operation::Turning | Operation::Milling, ..) if self.entry(InnerDiameter).is_none() => return Ok(()),
            (Operation::Turning | Operation::Milling, ..) => {
                return Err(Error::new("only a hole has a `D_i`", "Remove it, or set `operation = \"boring\"`."));
            }
            (_, Some(inner), _) => Some(inner),
            (Operation::Boring, None, both) => both.map(|(outer, depth)| outer - 2.0 * depth),
            (Operation::Drilling, None, _) => self.entry(InnerDiameter).is_none().then_some(0.0),
        };
        let Some((outer, inner)) = fixed(Diameter).zip(inner).filter(|(outer, inner)| outer > inner && *inner >= 0.0)
        else {
            return Err(Error::new(
                "a hole needs its diameter `D` and a smaller one before the cut, `D_i`",
                "Put both in [fixed]; drilling from solid needs only `D`.",
            ));
        };
        let depth = (outer - inner) / 2.0;
        if fixed(Depth).is_some_and(|given| (given / depth - 1.0).abs() > 1e-3)
            || self.entry(Depth).is_some_and(|it| it.fixed.is_none())
        {
            return Err(Error::new(
                format!("in this hole `ap` is (D − D_i)/2 = {}, and the job says otherwise", words::short(depth)),
                "Leave `ap` out.",
            ));
        }
        for (quantity, value) in [(Depth, depth), (InnerDiameter, inner)].into_iter().filter(|(_, value)| *value > 0.0)
        {
            let at = self.place(quantity);
            (self.entries[at].fixed, self.entries[at].form) = (Some(value), Some(Affine::ln(value)));
        }
        Ok(())
    }

    pub(crate) fn form(&self, quantity: Quantity) -> Option<Affine> {
        self.entry(quantity)?.form.clone()
    }

    /// A quantity that `user` cannot do without.
    pub(super) fn need(&self, quantity: Quantity, user: &str) -> Result<Affine> {
        self.form(quantity).ok_or_else(|| unsettled(self.missing_for(quantity).symbol(), user))
    }

    /// What the job must add to settle a quantity.
    fn missing_for(&self, quantity: Quantity) -> Quantity {
        match quantity {
            Feed | FeedRate if self.form(FeedPerTooth).is_some() && !self.has_teeth => Teeth,
            FeedPerTooth if !self.has_teeth => Teeth,
            SpindleSpeed | CuttingSpeed | FeedRate => Diameter,
            other => other,
        }
    }

    fn check_cutter(&self) -> Result<()> {
        if self.operation != Operation::Milling {
            return Ok(());
        }
        let teeth = self.entry(Teeth).into_iter().flat_map(|entry| entry.fixed.iter().chain(&entry.steps));
        if let Some(teeth) = { teeth }.find(|teeth| teeth.fract() != 0.0) {
            return Err(Error::new(format!("`z` is {teeth}, which is no number of teeth"), "Give a whole number."));
        }
        let fixed = |quantity| self.entry(quantity)?.fixed;
        match fixed(Width).zip(fixed(Diameter)) {
            Some((width, diameter)) => crate::milling::check_immersion(width, diameter),
            None => Ok(()),
        }
    }

    /// A law's factor, in the law's own unit.
    pub(crate) fn factor(&self, (name, unit): Named) -> Result<Affine> {
        if let Some(meaning) = self.identify((name, unit))? {
            return Ok(self.need(meaning.quantity, "the law")? + -meaning.scale.ln());
        }
        match self.other((name, unit))? {
            Some((entry, scale, 0.0)) => {
                entry.fixed.map(|value| positive(name, value)).transpose()?;
                Ok(entry.form.clone().unwrap_or_default() + scale.ln())
            }
            Some(_) => Err(Error::new(
                format!("`{name}` is on another scale than in the law"),
                format!("Give it in {}.", unit.unwrap_or_default()),
            )),
            None if name == MEAN_DIAMETER => self.mean_diameter(),
            None => Err(unsettled(name, "the law")),
        }
    }

    /// The entry of a name that is no process quantity, and the factor and the shift to the wanted unit.
    fn other(&self, wanted: Named) -> Result<Option<(&Entry, f64, f64)>> {
        let others: Vec<&Entry> = self.entries.iter().filter(|entry| entry.quantity.is_none()).collect();
        let names: Vec<Named> = others.iter().map(|entry| (entry.name.as_str(), entry.unit.as_deref())).collect();
        Ok(match Recipe::find(wanted, &names)? {
            Some(Recipe::Given { at, scale, offset }) => Some((others[at], scale, offset)),
            _ => None,
        })
    }

    /// D − ap, at which a boring tool's force acts.
    pub(super) fn mean_diameter(&self) -> Result<Affine> {
        let diameter = self.need(Diameter, "a boring torque")?;
        let share = Some(self.need(Depth, "a boring torque")? - diameter.clone());
        let share = share.filter(|it| it.is_constant() && it.constant < 0.0).ok_or_else(|| {
            Error::new("a boring torque needs a fixed `ap`, under a fixed `D`", "Put both in [fixed], and sweep `ap`.")
        })?;
        Ok(diameter + (-share.constant.exp()).ln_1p())
    }

    /// The value of a linear term, in the law's own unit.
    pub(crate) fn held(&self, (name, unit): Named) -> Result<f64> {
        let value = match self.identify((name, unit))? {
            Some(_) => Some(self.factor((name, unit))?).filter(Affine::is_constant).map(|form| form.constant.exp()),
            None => self.other((name, unit))?.and_then(|(entry, scale, offset)| Some(entry.fixed? * scale + offset)),
        };
        value.ok_or_else(|| {
            Error::new(
                format!("the law has the linear term `{name}`, which the job must fix"),
                format!("Give `{name}` in [fixed], at the worst value that the limit must hold for."),
            )
        })
    }

    /// What a factor's exponent multiplies in the logarithm of its law.
    pub(crate) fn term(&self, factor: &Factor) -> Result<Affine> {
        if factor.linear { Ok(Affine::default() + self.held(factor.named())?) } else { self.factor(factor.named()) }
    }

    /// Refuses a name that no law has, since it is most likely a slip.
    pub(super) fn refuse_unused(&self, factors: &[&str]) -> Result<()> {
        let unused = |entry: &&Entry| {
            entry.quantity.is_none() && !factors.iter().any(|name| name.to_lowercase() == entry.name.to_lowercase())
        };
        let Some(entry) = self.entries.iter().find(unused).filter(|_| self.purpose == Purpose::Optimum) else {
            return Ok(());
        };
        let known: indexmap::IndexSet<&str> = ["n", "v", "f", "ap", "D", "D_i", "L", "z", "ae", "fz"]
            .into_iter()
            .chain(factors.iter().copied())
            .collect();
        let remedy = words::suggest(&entry.name, "names", &Vec::from_iter(known));
        Err(Error::new(
            format!("unknown key `{}`: it is no process quantity, and no law has such a factor", entry.name),
            remedy,
        ))
    }

    /// The ends of the ranges and of the steps, as limits named like `f min`.
    pub(super) fn ends(&self) -> Vec<Limit> {
        let mut limits = Vec::new();
        for (entry, form) in self.entries.iter().filter_map(|entry| Some((entry, entry.form.as_ref()?))) {
            let (low, high) = entry.range.unwrap_or((0.0, f64::INFINITY));
            let low = entry.steps.first().map_or(low, |step| step.max(low));
            let high = entry.steps.last().map_or(high, |step| step.min(high));
            for (sense, end) in [(Sense::Min, low), (Sense::Max, high)].into_iter().filter(|(_, end)| end.is_normal()) {
                let name = format!("{} {}", entry.name, sense.word());
                limits.push(Limit::exact(name, Role::Range, entry.unit.as_deref(), form.clone(), sense, end));
            }
        }
        let immersion = self.form(Width).zip(self.form(Diameter)).map(|(width, diameter)| width - diameter);
        if let Some(immersion) = immersion.filter(|it| self.operation == Operation::Milling && !it.is_constant()) {
            limits.push(Limit::exact("ae/D max".into(), Role::Range, None, immersion, Sense::Max, 1.0));
        }
        limits
    }

    /// Each quantity's name and value at a point. One that lies on a typed number is that number.
    pub(crate) fn values(&self, point: &[f64]) -> Vec<(&str, Option<Quantity>, f64)> {
        let value = |entry: &Entry| {
            let value = entry
                .fixed
                .filter(|_| entry.quantity.is_none())
                .or_else(|| Some(entry.form.as_ref()?.at(point).exp()))?;
            let typed = entry
                .fixed
                .into_iter()
                .chain(entry.range.into_iter().flat_map(<[f64; 2]>::from))
                .chain(entry.steps.iter().copied());
            Some({ typed }.find(|typed| (value / typed - 1.0).abs() < 1e-7).unwrap_or(value))
        };
        self.entries.iter().filter_map(|entry| Some((entry.name.as_str(), entry.quantity, value(entry)?))).collect()
    }

    /// Which variable a quantity is, if it is one.
    pub(crate) fn variable(&self, quantity: Quantity) -> Option<usize> {
        self.variables.iter().position(|variable| variable.quantity == Some(quantity))
    }
}

fn unsettled(name: &str, user: &str) -> Error {
    Error::new(
        format!("{user} needs `{name}`, which the job neither fixes nor frees"),
        format!("Add `{name}` to [fixed], [range] or [steps]."),
    )
}
