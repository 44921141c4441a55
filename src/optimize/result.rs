//! What the optimiser hands on.

use serde::Serialize;

use super::conflict::Clash;
use super::economics::FrontPoint;
use super::job::{Job, Objective};
use super::limit::Sense;
use super::papers::Papers;
use super::point::{Point, Status};
use super::programme::Programme;
use super::variants::{Sweep, Variant};
use crate::Warning;

/// The best cutting conditions and what holds them there, or the limits that clash.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    pub(crate) status: Status,
    /// The conditions; `None` if no point keeps every limit.
    pub point: Option<Point>,
    /// n·f in mm/min, the removal rate in cm³/min, or the cost or the minutes of a piece.
    pub objective: Option<f64>,
    pub(crate) goal: Objective,
    pub(crate) confidence: f64,
    pub(crate) joint: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tolerance: Option<f64>,
    /// The time, the removal rate, the tool life and the cost there.
    #[serde(flatten)]
    pub figures: Figures,
    /// Every limit at the optimum, the ends of the ranges among them.
    pub limits: Vec<LimitState>,
    /// With no feasible point, a smallest set of limits that clash.
    pub conflict: Vec<Clash>,
    /// The limits leave room, but no step of the machine lies in it.
    pub(crate) between_steps: bool,
    pub(crate) safety: Option<Safety>,
    pub(crate) papers: Papers,
    /// For the least time or cost: the conditions from the quickest to the cheapest.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub front: Vec<FrontPoint>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) fluids: Vec<Variant>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sweep: Option<Sweep>,
    /// What a user of these conditions should know.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) job: Job,
    /// For drawing the feasible region.
    #[serde(skip)]
    pub(crate) programme: Programme,
    /// The logarithms of the programme's variables at the optimum.
    #[serde(skip)]
    pub(crate) position: Option<Vec<f64>>,
}

/// What follows from the conditions, as far as the job allows it to be known.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// L/(n·f), in minutes.
    pub machining_time: Option<f64>,
    /// In cm³/min.
    pub removal_rate: Option<f64>,
    /// The median, in minutes.
    pub tool_life: Option<f64>,
    /// In minutes, with handling and tool changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_per_piece: Option<f64>,
    /// Of a piece.
    pub cost: Option<f64>,
    /// The life at the cheapest speed, whatever the limits: (1/m − 1)·(t_c + K_t/K_m).
    pub economic_tool_life: Option<f64>,
}

/// One limit at the optimum.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LimitState {
    /// The limit's name; a range's end is named like `f min`.
    pub name: String,
    /// What the next cut stays within, at the job's confidence: the median with its margin.
    pub value: f64,
    /// The law's median.
    pub median: f64,
    /// The most, or the least, that is allowed.
    pub bound: f64,
    pub(crate) sense: Sense,
    /// The unit of the value and the bound.
    pub unit: Option<String>,
    /// Whether the value is at the bound.
    pub binding: bool,
    /// ∂ln(objective)/∂ln(bound).
    pub sensitivity: f64,
    /// How much better the objective gets when the bound is 1 % looser, from solving again.
    pub(crate) gain_percent: f64,
    /// The better neighbouring steps that this limit rules out, such as `n = 355`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) stops: Vec<String>,
}

/// What the margins cost.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Safety {
    /// The optimum with every law at its median.
    pub(crate) median_point: Point,
    pub(crate) median_objective: f64,
    /// How much worse the objective is than there; unknown if the margins leave no point.
    pub(crate) cost_percent: Option<f64>,
    /// What knowing each law exactly would gain, the most first.
    pub(crate) limits: Vec<Exactness>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Exactness {
    pub(crate) name: String,
    pub(crate) gain_percent: f64,
}
