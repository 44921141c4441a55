//! The time and the cost of a piece, and the front between their two optima.
//!
//! With t_m = L/(n·f), a piece takes t_m + t_h + (t_m/T)·t_c, and costs K_m times that and (t_m/T)·K_t more. So the
//! quickest cut is the cheapest one with free edges, and pricing an edge from nothing to K_t traces the front.

use serde::Serialize;

use super::affine::Affine;
use super::goal::Goal;
use super::job::{Cost, Objective, Settings, positive};
use super::point::Point;
use super::programme::Programme;
use super::space::Space;
use super::term::Term;
use crate::law::curves::evenly;
use crate::units::Quantity::*;
use crate::{Error, Result};

const FRONT_POINTS: usize = 11;
/// Points whose time and cost differ by less than this share are one.
const SAME: f64 = 1e-6;

/// Conditions from which a piece cannot be made both quicker and cheaper.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FrontPoint {
    /// Of a piece, in minutes, with handling and tool changes.
    pub time: f64,
    /// Of a piece.
    pub cost: f64,
    /// The median, in minutes.
    pub tool_life: f64,
    /// The conditions.
    pub point: Point,
}

/// What a minute and a worn edge are worth, in minutes or in money.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rates {
    minute: f64,
    edge: f64,
    handling_time: f64,
}

impl Rates {
    pub(super) fn of(cost: &Cost, objective: Objective) -> Result<Self> {
        let not_negative = |key: &str, value: f64| if value == 0.0 { Ok(0.0) } else { positive(key, value) };
        let needed = |key: &str, value: Option<f64>| {
            value.ok_or_else(|| Error::new(format!("the cost of a piece needs `{key}`"), "Add it to [cost]."))
        };
        let (minute, edge_cost) = match objective {
            Objective::Time => (1.0, 0.0),
            _ => (
                positive("machine_rate", needed("machine_rate", cost.machine_rate)?)?,
                not_negative("edge_cost", needed("edge_cost", cost.edge_cost)?)?,
            ),
        };
        let edge = minute * not_negative("change_time", cost.change_time)? + edge_cost;
        Ok(Self { minute, edge, handling_time: not_negative("handling_time", cost.handling_time)? })
    }

    /// Those of cost, if the job gives any price.
    pub(super) fn of_money(cost: &Cost) -> Result<Option<Self>> {
        cost.machine_rate.or(cost.edge_cost).map(|_| Self::of(cost, Objective::Cost)).transpose()
    }

    pub(super) fn handling(self) -> f64 {
        self.minute * self.handling_time
    }

    /// The minutes that a worn edge is worth.
    pub(super) fn edge_in_minutes(self) -> f64 {
        self.edge / self.minute
    }

    /// The logarithms of what cutting and worn edges add to a piece.
    pub(super) fn terms(self, space: &Space, life: &Term) -> Result<Vec<Affine>> {
        if !life.is_straight() {
            return Err(Error::new(
                "the time and the cost of a piece cannot be made least on a curved law of tool life",
                "Fit the life as a power law, or limit it with `T` under another objective.",
            ));
        }
        let time = machining_time(space)?;
        let edges = (self.edge > 0.0).then(|| time.clone() - life.value.clone() + self.edge.ln());
        Ok([time + self.minute.ln()].into_iter().chain(edges).collect())
    }

    pub(super) fn of_a_piece(self, space: &Space, life: &Term, point: &[f64]) -> Result<f64> {
        Ok(machining_time(space)?.at(point).exp() * (self.minute + self.edge / life.median(point)) + self.handling())
    }
}

fn machining_time(space: &Space) -> Result<Affine> {
    Ok(space.need(Length, "a piece's time or cost")? - space.need(FeedRate, "a piece's time or cost")?)
}

impl Programme {
    /// From the quickest conditions to the cheapest. It is empty unless the job is for one of them and has both.
    pub(super) fn front(&self, settings: &Settings) -> Vec<FrontPoint> {
        let all = || {
            let (cost, life) =
                settings.cost.as_ref().zip(self.life.as_ref()).filter(|_| settings.objective.is_of_a_piece())?;
            let (time, money) = (Rates::of(cost, Objective::Time).ok()?, Rates::of_money(cost).ok()??);
            // The best life is in proportion to an edge's worth, so even roots spread the points along the front.
            let worths = evenly(time.edge.cbrt(), money.edge_in_minutes().cbrt(), FRONT_POINTS).map(|it| it.powi(3));
            let one = |edge: f64| {
                let goal = Goal { terms: Rates { edge, ..time }.terms(&self.space, life).ok()?, ..self.goal.clone() };
                let point = Self { goal, ..self.clone() }.best(&self.limits).ok()??.solved.point;
                let [time, cost] = [time, money].map(|rates| rates.of_a_piece(&self.space, life, &point).ok());
                Some(FrontPoint {
                    time: time?,
                    cost: cost?,
                    tool_life: life.median(&point),
                    point: Point::at(&self.space, &point),
                })
            };
            worths.map(one).collect::<Option<Vec<_>>>()
        };
        let mut front = all().unwrap_or_default();
        front.dedup_by(|a, b| (a.time / b.time - 1.0).abs().max((a.cost / b.cost - 1.0).abs()) < SAME);
        front
    }
}
