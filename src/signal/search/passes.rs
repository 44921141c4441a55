//! Which of the dwells in a log's loads are cuts.
//!
//! Each gets a standing: the weakest of its claims, as a multiple of what a cut needs. At 1 or more it counts.

use super::profile::{LEAST_BLOCKS, Piece, Profile};
use super::zero::{Load, ROUGHER, Zero};
use crate::signal::dwell::{BAND, Dwell, Levels};
use crate::signal::stats::{SIGNIFICANT, Span, extremes, mean};
use crate::signal::window;

/// The weight of a load beside another is its share of the time, times its share of the height to this power. So a
/// light pass must last nearly as long as a heavy one, and the tool rubbing on its quick way back is none.
const HEIGHT_POWER: f64 = 0.7;
/// The least weight of a cut: between idles, and beside another level of the same pass.
const LEAST_WEIGHT: (f64, f64) = (0.07, 0.22);
/// A change of feed takes under this share of the time for which each level is held. A drill's entry takes longer.
const LONGEST_CHANGE: f64 = 0.3;
/// A step is this many times the unrest of the levels that it joins. Two parts of one slope differ by 3.5.
const LEAST_STEP: f64 = 10.0;
/// A stepped pass holds its levels for this share of its time.
const LEAST_HELD: f64 = 0.7;
/// A load that falls to this share of its level has paused, and what follows is another cut.
const PAUSE: f64 = 0.5;
/// Under this share of the heaviest cut, a level may be the zero's own, or the tool's rubbing.
pub(super) const LIGHT: f64 = 0.3;
/// Standings within this factor of each other, or of 1, are in doubt.
pub(super) const CLOSE: f64 = 1.25;
/// The standing of what is no cut, unless the user says that there is one more.
const UNLIKELY: f64 = 0.5;

/// A dwell that may be a cut.
#[derive(Debug, Clone)]
pub(crate) struct Pass {
    /// From entry to exit.
    pub(crate) span: Span,
    /// The steady part; never empty.
    pub(crate) window: Span,
    /// Its height above the zero.
    pub(crate) level: f64,
    pub(crate) standing: f64,
    /// Another window of the same pass that is nearly as good.
    pub(crate) rival: Option<Span>,
    /// The window that would hold a jam or a dip, which this one leaves out.
    pub(crate) broken: Option<Span>,
}

impl Pass {
    pub(crate) fn of(span: Span) -> Self {
        Self { window: span.clone(), span, level: 0.0, standing: f64::INFINITY, rival: None, broken: None }
    }

    pub(super) fn impulse(&self) -> f64 {
        self.level.abs() * self.window.len() as f64
    }
}

fn weight(length: usize, level: f64, other_length: usize, other_level: f64) -> f64 {
    (length as f64 / other_length as f64).min(1.0) * (level / other_level).abs().min(1.0).powf(HEIGHT_POWER)
}

/// Dwells at one level, with brief breaks between them.
struct Plateau {
    span: Span,
    held: f64,
    longest: Dwell,
    /// Whether it leaves its band well behind in a break.
    is_broken: bool,
}

impl Plateau {
    fn level(&self) -> f64 {
        self.longest.line.mean
    }
}

fn pauses(levels: &Levels, first: &Plateau, second: &Span, level: f64) -> bool {
    let between = &levels.values[first.span.end..second.start];
    let least = first.level().abs().min(level.abs());
    first.level() * level < 0.0 || between.iter().any(|value| value * level.signum() < PAUSE * least)
}

fn plateaus(levels: &Levels) -> Vec<Plateau> {
    let mut plateaus: Vec<Plateau> = Vec::new();
    for dwell in levels.dwells() {
        let level = dwell.line.mean;
        let goes_on = |earlier: &Plateau| {
            // A level that wanders may be parted at its middle, into two that are no clear step apart.
            let (apart, unrest) =
                ((earlier.level() - level).abs(), levels.unrest(&earlier.longest).max(levels.unrest(&dwell)));
            let alike =
                earlier.held.min(dwell.held) > 0.4 * earlier.held.max(dwell.held) && apart < 2.0 * BAND * level.abs();
            (apart < 0.75 * BAND * level.abs() || apart < LEAST_STEP * unrest && (alike || apart < BAND * level.abs()))
                && 3 * (dwell.span.start - earlier.span.end) < earlier.span.len() + dwell.span.len()
                && !pauses(levels, earlier, &dwell.span, level)
        };
        let Some(at) = plateaus.iter().position(goes_on) else {
            plateaus.push(Plateau { span: dwell.span.clone(), held: dwell.held, longest: dwell, is_broken: false });
            continue;
        };
        plateaus.truncate(at + 1);
        let plateau = &mut plateaus[at];
        let gap = plateau.span.end..dwell.span.start;
        let (low, high) = extremes(&levels.values[gap.start - 1..gap.end]);
        let within = plateau.held.min(dwell.held) > LEAST_WEIGHT.1 * plateau.held.max(dwell.held);
        plateau.is_broken |=
            within && (high - level).max(level - low) > SIGNIFICANT * (BAND * level.abs() + levels.noise);
        (plateau.span.end, plateau.held) = (dwell.span.end, plateau.held + dwell.held);
        if dwell.held > plateau.longest.held {
            plateau.longest = dwell;
        }
    }
    plateaus
}

/// The standing of `own` as a cut beside `cut`, in one pass.
fn as_step(levels: &Levels, own: &Plateau, cut: &Plateau) -> f64 {
    let (first, second) = if own.span.start < cut.span.start { (own, cut) } else { (cut, own) };
    let size = weight(own.span.len(), own.level(), cut.span.len(), cut.level()) / LEAST_WEIGHT.1;
    let flatness = |step: f64| step.abs() / (LEAST_STEP * levels.unrest(&own.longest).max(levels.unrest(&cut.longest)));
    if pauses(levels, first, &second.span, second.level()) && own.level().abs() > PAUSE * cut.level().abs() {
        return size.min(flatness(own.level()));
    }
    let change = (second.span.start - first.span.end).max(1) as f64 / own.span.len().min(cut.span.len()) as f64;
    size.min(LONGEST_CHANGE / change).min(flatness(own.level() - cut.level()))
}

/// The main dwell of one load, and the others with their standings beside it.
fn in_load(profile: &Profile, zero: &Zero, load: &Load) -> Vec<Pass> {
    let start = load.span.start;
    let raw: Vec<f64> = load.span.clone().map(|at| profile.smooth.values[at] - zero.at(at as f64)).collect();
    let levels = Levels::new(&raw, profile.smooth.width);
    let plateaus = plateaus(&levels);
    // An entry takes longer than an exit, so of two dwells the later is likelier to be the cut.
    // One that stays in its band only because noise has widened it counts for less.
    let merit = |it: &Plateau| {
        let steadiness = (BAND * it.level().abs() / it.longest.line.scatter / 2.0).min(1.0);
        it.held * steadiness * it.level().abs() * (1.0 + it.longest.line.middle / raw.len() as f64)
    };
    let Some(main) = plateaus.iter().max_by(|a, b| merit(a).total_cmp(&merit(b))) else { return Vec::new() };
    let is_long = |it: &&Plateau| it.span.len() as f64 >= LEAST_WEIGHT.1 / 2.0 * main.span.len() as f64;
    let in_log = |span: &Span| span.start + start..span.end + start;
    let window = |span: &Span, level: f64| {
        let open = (start + span.start == 0, start + span.end == profile.all().end);
        in_log(&window::settled(&levels.values, span, level.abs(), open))
    };
    let pass = |it: &Plateau, standing: f64| {
        let own = window(if it.is_broken { &it.longest.span } else { &it.span }, it.level());
        Pass {
            span: in_log(&it.span),
            level: mean(&raw[own.start - start..own.end - start]),
            window: own,
            standing,
            rival: None,
            broken: it.is_broken.then(|| in_log(&it.span)),
        }
    };
    let mut passes = vec![pass(main, f64::INFINITY)];
    let (before, after): (Vec<_>, Vec<_>) =
        plateaus.iter().filter(is_long).partition(|it| it.span.start < main.span.start);
    for side in [before.into_iter().rev().collect(), after[1..].to_vec()] {
        let mut cut = main;
        for own in side {
            let standing = as_step(&levels, own, cut);
            passes.push(pass(own, standing));
            if standing >= 1.0 {
                cut = own;
            } else if merit(own) * CLOSE > merit(main) {
                passes[0].rival = passes.last().map(|pass| pass.window.clone());
            }
        }
    }
    let held: usize = passes.iter().filter(|pass| pass.standing * CLOSE >= 1.0).map(|pass| pass.span.len()).sum();
    let cuts = Vec::from_iter(
        passes.iter().filter(|pass| pass.standing >= 1.0).map(|pass| (pass.span.clone(), pass.level.abs())),
    );
    let is_pause = |pass: &Pass| {
        let heavier = || cuts.iter().filter(|cut| pass.level.abs() < PAUSE * cut.1);
        let lasts = |cut: &&(Span, f64)| pass.span.len() as f64 > LEAST_WEIGHT.1 * cut.0.len() as f64;
        heavier().filter(lasts).any(|cut| cut.0.end <= pass.span.start)
            && heavier().any(|cut| cut.0.start >= pass.span.end)
    };
    let has_pause = passes.iter().any(is_pause);
    for pass in &mut passes[1..] {
        if is_pause(pass) {
            // A long pause that is no idle may be a light cut, or a zero that was lost.
            pass.standing = pass.standing.max(1.0 / CLOSE);
        } else if !has_pause {
            pass.standing = pass.standing.min((held as f64 / raw.len() as f64 / LEAST_HELD).powi(4).max(UNLIKELY));
        }
    }
    passes
}

/// Every dwell that may be a cut, in order.
pub(super) fn find(profile: &Profile, idle: &[Piece], loads: &[Load]) -> Vec<Pass> {
    let zero = Zero::through(profile, idle);
    let mut found: Vec<Vec<Pass>> = loads.iter().map(|load| in_load(profile, &zero, load)).collect();
    let Some(main) = found
        .iter()
        .flatten()
        .filter(|pass| pass.standing >= 1.0)
        .max_by(|a, b| a.impulse().total_cmp(&b.impulse()))
        .cloned()
    else {
        return Vec::new();
    };
    for (load, passes) in loads.iter().zip(&mut found).filter(|(_, passes)| !passes.is_empty()) {
        let size = weight(passes[0].span.len(), passes[0].level, main.span.len(), main.level) / LEAST_WEIGHT.0;
        let beside = idle.get(idle.partition_point(|piece| piece.span.end < load.span.start)).or(idle.last());
        // Small changes in a light load are lost in what the zero may do.
        let of_steps = if passes[0].level.abs() < LIGHT * main.level.abs() { size.min(UNLIKELY) } else { size };
        for (at, pass) in passes.iter_mut().enumerate() {
            pass.standing = pass.standing.min(if at == 0 { size } else { of_steps });
            if let Some(idle) = beside.filter(|_| pass.span != main.span) {
                pass.standing = pass.standing.min(beside_idle(profile, pass, &main, idle, load));
            }
        }
    }
    let mut passes: Vec<Pass> = found.into_iter().flatten().collect();
    passes.sort_by_key(|pass| pass.span.start);
    passes
}

/// The standing of a load as something other than the zero's own doing.
fn beside_idle(profile: &Profile, pass: &Pass, main: &Pass, idle: &Piece, load: &Load) -> f64 {
    let share = (pass.level / main.level).abs();
    let never_returns = load.span.start == 0 && pass.span.start < pass.span.len()
        || load.span.end == profile.all().end && load.span.end - pass.span.end < pass.span.len();
    if pass.span.len() < LEAST_BLOCKS || never_returns && share < LIGHT {
        return UNLIKELY;
    }
    // A cut's roughness grows with its level.
    let [own, heavy, quiet] = [&pass.window, &main.window, &idle.span].map(|span| profile.roughness(span));
    let expected = (quiet * quiet + share.min(1.0).powi(2) * (heavy * heavy - quiet * quiet).max(0.0)).sqrt();
    let as_rough = if own > ROUGHER * quiet { f64::INFINITY } else { (ROUGHER * ROUGHER * own / expected).powi(2) };
    let noise = (idle.mean_variance() + profile.piece(pass.window.clone()).mean_variance()).sqrt();
    as_rough.min(pass.level.abs() / (SIGNIFICANT * noise).max(idle.line.scatter))
}

#[cfg(test)]
mod tests {
    use crate::signal::search::tests::cuts;

    #[test]
    fn held_levels_with_quick_changes_are_cuts() {
        let steps = [(80, 0.0), (4, 300.0), (150, 300.0), (4, 400.0), (120, 400.0), (4, 0.0), (80, 0.0)];
        assert_eq!(cuts(&steps), [300.0, 400.0]);
    }

    #[test]
    fn a_shoulder_of_a_slow_entry_is_none() {
        let drill = [(40, 0.0), (60, 280.0), (70, 300.0), (50, 400.0), (90, 400.0), (100, 0.0), (40, 0.0)];
        assert_eq!(cuts(&drill), [400.0]);
    }

    #[test]
    fn a_light_load_is_a_cut_only_if_it_lasts() {
        let light = |blocks| {
            [(80, 0.0), (4, 500.0), (200, 500.0), (4, 0.0), (60, 0.0), (2, 40.0), (blocks, 40.0), (2, 0.0), (60, 0.0)]
        };
        assert_eq!(cuts(&light(200)), [500.0, 40.0]);
        assert_eq!(cuts(&light(40)), [500.0]);
    }
}
