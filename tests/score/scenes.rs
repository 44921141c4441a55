//! Synthetic shop-floor scenes. Each draws a machine (rate, noise, offset, drift, turning or milling, one
//! channel or three) and then plays one kind of trouble on it. Loads are shares of the heaviest cut.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;
use std::ops::Range;

use crate::dice::Dice;
use crate::grade::{Case, Source};

/// A load as straight lines through corners, and what else moves the signal.
struct Scene {
    dice: Dice,
    rate: f64,
    /// Time and load.
    corners: Vec<(f64, f64)>,
    truths: Vec<f64>,
    /// Added to the signal: they carry no teeth and no cutting noise.
    extras: Vec<Box<dyn Fn(f64) -> f64>>,
    /// Added noise: when, and how much.
    shaking: Vec<(Range<f64>, f64)>,
    /// Until then the amplifier is held at zero.
    held_until: f64,
    /// It has no offset and no drift.
    is_tared: bool,
    /// The time from one tooth to the next is at most this.
    slowest_tooth: f64,
    /// The cutting noise is at most this share of the load. A cut of few samples needs less, to be known within 1 %.
    roughest: f64,
}

impl Scene {
    fn now(&self) -> f64 {
        self.corners[self.corners.len() - 1].0
    }

    /// Goes straight to this load in a time between these two.
    fn go(&mut self, load: f64, (least, most): (f64, f64)) -> Range<f64> {
        let start = self.now();
        self.corners.push((start + self.dice.between(least, most), load));
        start..self.now()
    }

    fn idle(&mut self) -> Range<f64> {
        self.go(0.0, (0.8, 3.0))
    }

    fn hold(&mut self, load: f64, time: (f64, f64)) -> Range<f64> {
        self.go(load, (0.03, 0.3));
        self.truths.push(load);
        self.go(load, time)
    }

    /// Entry, half the time with an overshoot, then the level and the exit.
    fn pass(&mut self, load: f64, time: (f64, f64)) -> Range<f64> {
        let start = self.now();
        if self.dice.sign() > 0.0 {
            let overshoot = self.dice.between(1.05, 1.3);
            self.go(load * overshoot, (0.03, 0.3));
        }
        self.hold(load, time);
        start..self.go(0.0, (0.03, 0.3)).end
    }

    fn one_pass(&mut self) -> Range<f64> {
        self.idle();
        let pass = self.pass(1.0, (3.0, 7.0));
        self.idle();
        pass
    }

    fn passes(&mut self, loads: &[f64]) {
        self.idle();
        for &load in loads {
            self.pass(load, (2.0, 3.5));
            self.go(0.0, (0.7, 2.0));
        }
    }

    fn loads(&mut self, count: (f64, f64), least: f64) -> Vec<f64> {
        (0..self.dice.between(count.0, count.1) as usize).map(|_| self.dice.between(least, 1.0)).collect()
    }

    fn add(&mut self, during: Range<f64>, shape: impl Fn(f64) -> f64 + 'static) {
        self.extras.push(Box::new(move |time| if during.contains(&time) { shape(time - during.start) } else { 0.0 }));
    }

    /// The log, and the true values of its channel `Fz`.
    fn play(mut self) -> (String, Vec<f64>) {
        let (end, dice) = (self.now(), &mut self.dice);
        let rows = (end * self.rate) as usize;
        let size = dice.sign() * dice.between(80f64.ln(), 3000f64.ln()).exp();
        let is_milling = dice.between(0.0, 1.0) < 0.4 && self.slowest_tooth > 6.0 / self.rate;
        let tooth = dice.between(6.0 / self.rate, self.slowest_tooth.max(6.1 / self.rate));
        let (engaged, run_out, phase) = (dice.between(0.4, 1.0), dice.between(0.0, 0.08), dice.between(0.0, 1.0));
        let ripple = |time: f64| {
            let turn = time / tooth + phase;
            let teeth = (PI * (turn.fract() / engaged).min(1.0)).sin() * PI / (2.0 * engaged);
            (if is_milling { teeth } else { 1.0 }) * (1.0 + run_out * (PI * turn).sin())
        };
        let shares =
            if dice.sign() > 0.0 { vec![1.0] } else { vec![1.0, dice.between(-0.6, 0.6), dice.between(0.2, 0.5)] };
        let (quiet, rough, memory) =
            (dice.between(0.001, 0.008), dice.between(0.005, self.roughest), dice.between(0.0, 0.8));
        let mut draw =
            || (dice.between(-0.1, 0.1), dice.between(-0.05, 0.05), dice.noise(rows, 0.2), dice.noise(rows, memory));
        let channels: Vec<_> = shares.iter().map(|_| draw()).collect();
        let mut text = format!("time [s],{}\n", ["Fz [N]", "Fx [N]", "Fy [N]"][..shares.len()].join(","));
        for row in 0..rows {
            let time = row as f64 / self.rate;
            let next = self.corners.partition_point(|corner| corner.0 <= time);
            let ((t0, y0), (t1, y1)) = (self.corners[next - 1], self.corners[next]);
            let load = y0 + (y1 - y0) * (time - t0) / (t1 - t0);
            let extra: f64 = self.extras.iter().map(|extra| extra(time)).sum();
            let shaking: f64 = self.shaking.iter().filter(|it| it.0.contains(&time)).map(|it| it.1).sum();
            write!(text, "{time:.4}").unwrap();
            for (share, (offset, drift, hiss, chips)) in shares.iter().zip(&channels) {
                let cutting = share * (load * (ripple(time) + rough * chips[row]) + extra);
                let zero = if self.is_tared { 0.0 } else { offset + drift * time / end };
                let live = if time < self.held_until { 0.0 } else { cutting + zero };
                write!(text, ",{:.3}", size * (live + (quiet + shaking) * hiss[row])).unwrap();
            }
            text.push('\n');
        }
        (text, self.truths.iter().map(|load| load * size).collect())
    }
}

type Script = fn(&mut Scene);

const SCENES: [(&str, Script); 18] = [
    ("one-pass", |scene| _ = scene.one_pass()),
    ("no-idle", |scene| {
        scene.corners[0].1 = 1.0;
        scene.hold(1.0, (2.0, 8.0));
        // With no idle an offset cannot be known, so there is none.
        scene.is_tared = true;
    }),
    ("idle-on-one-side", |scene| {
        scene.go(0.0, (2.0, 4.0));
        scene.hold(1.0, (2.0, 4.0));
    }),
    ("stepped-feeds", |scene| {
        scene.idle();
        let mut loads = vec![1.0];
        for _ in 0..scene.dice.between(1.0, 6.0) as usize {
            loads.push(loads[loads.len() - 1] / scene.dice.between(1.12, 1.5));
        }
        if scene.dice.between(0.0, 1.0) < 0.75 {
            loads.reverse();
        }
        loads.iter().for_each(|&load| _ = scene.hold(load, (1.8, 3.0)));
        scene.go(0.0, (0.03, 0.3));
        scene.idle();
    }),
    ("both-directions", |scene| {
        let loads = scene.loads((2.0, 7.0), 0.5);
        scene.passes(&Vec::from_iter(loads.iter().zip([1.0, -1.0].iter().cycle()).map(|(load, sign)| load * sign)));
    }),
    ("light-after-heavy", |scene| {
        let mut loads = scene.loads((1.0, 5.0), 0.8);
        loads.push(scene.dice.between(0.06, 0.2));
        scene.passes(&loads);
    }),
    ("one-percent", |scene| {
        let before = scene.go(0.0, (10.0, 130.0)).end;
        scene.pass(1.0, (1.1, 1.2));
        scene.go(0.0, (140.0 - before, 141.0 - before));
        (scene.rate, scene.slowest_tooth, scene.roughest) = (250.0, 0.05, 0.02);
    }),
    ("many-cuts", |scene| {
        (scene.rate, scene.slowest_tooth, scene.roughest) = (100.0, 0.0, 0.01);
        let count = if scene.dice.between(0.0, 1.0) < 0.2 { 1000.0 } else { scene.dice.between(20.0, 200.0) };
        let least = if scene.dice.sign() > 0.0 { 0.999 } else { 0.5 };
        let loads = scene.loads((count, count + 0.5), least);
        scene.idle();
        for load in loads {
            scene.go(load, (0.1, 0.1001));
            scene.truths.push(load);
            scene.go(load, (3.0, 3.0001));
            scene.go(0.0, (0.1, 0.1001));
            scene.go(0.0, (1.0, 1.0001));
        }
    }),
    ("wandering-zero", |scene| {
        let loads = scene.loads((6.0, 14.0), 0.5);
        scene.passes(&loads);
        let (end, size, turns) = (scene.now(), scene.dice.between(0.1, 0.3), scene.dice.between(0.4, 1.2));
        let phase = scene.dice.between(0.0, TAU);
        scene.add(0.0..end, move |time| size * ((TAU * turns * time / end + phase).sin() - phase.sin()));
    }),
    ("table-jolts", |scene| {
        let pass = scene.one_pass();
        for at in [scene.dice.between(0.1, pass.start - 0.4), scene.dice.between(pass.end + 0.1, scene.now() - 0.4)] {
            let (size, hertz) = (scene.dice.sign() * scene.dice.between(0.2, 1.5), scene.dice.between(3.0, 40.0));
            scene.add(at..at + 0.4, move |time| size * (-time / 0.06).exp() * (TAU * hertz * time).sin());
        }
    }),
    ("rubbing-back", |scene| {
        scene.idle();
        scene.pass(1.0, (4.0, 7.0));
        if scene.dice.sign() > 0.0 {
            scene.go(0.0, (0.3, 1.0));
        }
        let load = scene.dice.sign() * scene.dice.between(0.03, 0.15);
        scene.go(load, (0.03, 0.1));
        scene.go(load, (0.4, 1.3));
        scene.go(0.0, (0.03, 0.1));
        scene.idle();
    }),
    ("coolant-jet", |scene| {
        let on = scene.idle().end;
        let loads = scene.loads((1.0, 3.0), 0.7);
        scene.passes(&loads);
        let off = if scene.dice.between(0.0, 1.0) < 0.7 { scene.idle().start } else { scene.now() };
        let (size, shaking) = (scene.dice.sign() * scene.dice.between(0.02, 0.15), scene.dice.between(0.0, 0.004));
        scene.add(on..off, move |time| size * (time / 0.1).min(1.0));
        scene.shaking.push((on..off, shaking));
    }),
    ("amplifier-reset", |scene| {
        scene.held_until = scene.idle().end;
        scene.one_pass();
    }),
    ("reset-between-cuts", |scene| {
        scene.one_pass();
        let (reset, size) = (scene.now(), scene.dice.sign() * scene.dice.between(0.03, 0.2));
        scene.one_pass();
        scene.add(reset..f64::INFINITY, move |_| size);
    }),
    ("chip-jam", |scene| {
        scene.idle();
        scene.hold(1.0, (1.5, 4.0));
        let jam = scene.dice.between(1.2, 2.0);
        scene.go(jam, (0.03, 0.3));
        scene.go(jam, (0.05, 0.5));
        scene.go(1.0, (0.03, 0.1));
        scene.go(1.0, (1.5, 4.0));
        scene.go(0.0, (0.03, 0.3));
        scene.idle();
    }),
    ("drill", |scene| {
        scene.idle();
        let (chisel, grab) = (scene.dice.between(0.3, 0.6), scene.dice.between(1.1, 1.8));
        scene.go(chisel, (0.1, 0.5));
        scene.go(1.0, (1.0, 4.0));
        scene.hold(1.0, (2.0, 5.0));
        scene.go(grab, (0.1, 0.6));
        scene.go(grab, (0.01, 0.3));
        scene.go(0.0, (0.2, 1.5));
        scene.idle();
    }),
    ("slow-overshoot", |scene| {
        scene.idle();
        let (approach, peak) = (scene.dice.between(0.05, 0.3), scene.dice.between(1.2, 1.7));
        scene.go(approach, (0.5, 3.0));
        scene.go(peak, (0.2, 0.6));
        scene.go(1.0, (1.5, 5.0));
        scene.hold(1.0, (3.0, 6.0));
        scene.go(0.0, (0.2, 1.0));
        scene.idle();
    }),
    ("wearing-tool", |scene| {
        scene.idle();
        let wear = scene.dice.between(0.01, 0.08);
        scene.go(1.0 - wear, (0.03, 0.3));
        scene.go(1.0 + wear, (4.0, 8.0));
        scene.truths.push(1.0);
        scene.go(0.0, (0.03, 0.3));
        scene.idle();
    }),
];

pub fn all(seeds: Range<u64>) -> Vec<Case> {
    let case = |(at, &(group, script)): (usize, &(&str, Script)), seed: u64| {
        let make = move || {
            let mut dice = Dice::new(100 * seed + at as u64);
            let mut scene = Scene {
                rate: [400.0, 1000.0, 2000.0][dice.between(0.0, 3.0) as usize],
                dice,
                corners: vec![(0.0, 0.0)],
                truths: Vec::new(),
                extras: Vec::new(),
                shaking: Vec::new(),
                held_until: 0.0,
                is_tared: false,
                slowest_tooth: 0.1,
                roughest: 0.04,
            };
            script(&mut scene);
            scene.play()
        };
        Case {
            group: group.into(),
            name: format!("{group}-{seed}"),
            source: Source::Made(Box::new(make)),
            flags: Vec::new(),
            channel: "Fz".into(),
            values: Vec::new(),
            tolerance: 0.01,
            heaviest_of: None,
        }
    };
    SCENES.iter().enumerate().flat_map(|scene| seeds.clone().map(move |seed| case(scene, seed))).collect()
}
