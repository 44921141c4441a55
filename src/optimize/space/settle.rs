//! Which entries are constants, which are free, and which follow from others.

use super::{Entry, Purpose, Space, Variable};
use crate::optimize::affine::Affine;
use crate::optimize::job::{Operation, Settings};
use crate::units::Quantity::{self, *};
use crate::units::cutting_speed;
use crate::{Error, Result, words};

/// More than a job can sensibly free; it bounds the search for a clash.
const MOST_VARIABLES: usize = 12;

impl Space {
    pub(in crate::optimize) fn new(settings: &Settings, purpose: Purpose) -> Result<Self> {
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
}
