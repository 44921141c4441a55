//! Runs a model over the cuts of a case, and gathers what they show together.

use std::collections::BTreeMap;
use std::path::PathBuf;

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize, Serializer};

use super::cut::{Outputs, Reader};
use super::field::Field;
use super::warning::{Doubt, ThermalWarning};
use super::{Assumption, Calibration, Cut, Input, Similarity};
use super::{calibration, heat_balance, kronenberg, power_law, shear_plane};
use crate::law::Law;
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// Steel melts at about this many °C. The models know nothing of softening, and go on past it.
const MELTING: f64 = 1500.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Model {
    HeatBalance,
    ShearPlane,
    Kronenberg,
}

impl Model {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::HeatBalance => "Reznikov's heat balance",
            Self::ShearPlane => "Loewen and Shaw's model",
            Self::Kronenberg => "Kronenberg's groups",
        }
    }

    /// The results that may be scaled and fitted. The first is the usual one.
    pub(crate) fn responses(self) -> &'static [&'static str] {
        match self {
            Self::HeatBalance => &["mean", "rake", "flank"],
            Self::ShearPlane => &["tool_face", "shear_plane"],
            Self::Kronenberg => &["rise"],
        }
    }
}

/// What to compute.
#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub(crate) model: Model,
    /// At least one.
    pub(crate) cuts: Vec<Cut>,
    /// Cuts with a measured temperature, to scale the model to.
    pub(crate) measured: Vec<Cut>,
    /// One of the model's responses.
    pub(crate) response: &'static str,
    pub(crate) swept: Vec<Input>,
    /// The inputs that a law of the process quantities gives.
    pub(crate) from_laws: Vec<Input>,
    /// How many times finer than usual the field's mesh is, if the field is wanted.
    pub(crate) refinement: Option<usize>,
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) warnings: Vec<Warning>,
}

/// One cut's results.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Row {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    #[serde(skip)]
    pub(crate) variant: usize,
    #[serde(flatten)]
    pub(crate) outputs: Outputs,
    /// All that the model took, given or assumed.
    #[serde(serialize_with = "by_key")]
    pub(crate) inputs: BTreeMap<Input, f64>,
    #[serde(skip)]
    pub(crate) field: Option<Field>,
}

fn by_key<S: Serializer>(inputs: &BTreeMap<Input, f64>, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(inputs.iter().map(|(input, value)| (input.key(), value)))
}

impl Row {
    /// NaN for an input that this cut did not need.
    pub(crate) fn input(&self, input: Input) -> f64 {
        self.inputs.get(&input).copied().unwrap_or(f64::NAN)
    }

    /// NaN for a result that the model does not have.
    pub(crate) fn output(&self, key: &str) -> f64 {
        self.outputs.get(key).unwrap_or(f64::NAN)
    }
}

/// The temperatures of a thermal case.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ThermalResults {
    pub(crate) model: Model,
    pub(crate) response: &'static str,
    /// At least one, and all with the same outputs.
    pub(crate) results: Vec<Row>,
    /// Of every input and result that has one.
    units: IndexMap<&'static str, &'static str>,
    pub(crate) calibration: Option<Calibration>,
    /// The error says why these cuts make no law.
    #[serde(serialize_with = "if_any")]
    pub(crate) law: Result<Law>,
    pub(crate) kronenberg: Option<Similarity>,
    pub(crate) assumptions: Vec<Assumption>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    /// The given inputs that differ from cut to cut.
    #[serde(skip)]
    pub(crate) varying: Vec<Input>,
    #[serde(skip)]
    pub(crate) swept: Vec<Input>,
    #[serde(skip)]
    pub(crate) inputs: Vec<PathBuf>,
}

impl ThermalResults {
    /// One result of every cut, by its name in the JSON, such as `mean` or `tool_face`.
    pub fn values(&self, result: &str) -> Option<Vec<f64>> {
        self.results.iter().map(|row| row.outputs.get(result)).collect()
    }

    /// The power law of a sweep, or why these cuts make none.
    pub fn law(&self) -> Result<&Law> {
        self.law.as_ref().map_err(|error| error.clone().during("there is no law to save"))
    }

    /// The files that were read, which no output should replace.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }
}

fn if_any<S: Serializer>(law: &Result<Law>, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    law.as_ref().ok().serialize(serializer)
}

/// What the cuts leave behind besides their results.
#[derive(Default)]
struct Record {
    assumed: IndexSet<(Input, String)>,
    /// Each doubt, and the cuts that it concerns.
    doubts: IndexMap<Doubt, Vec<String>>,
}

impl Case {
    /// `noun` is what the cuts are called in messages.
    fn rows(&self, cuts: &[Cut], noun: &str, refinement: Option<usize>, record: &mut Record) -> Result<Vec<Row>> {
        let mut row = |number: usize, cut: &Cut| {
            crate::interrupt::check()?;
            let mut reader = Reader::new(cut);
            let (outputs, field) = match self.model {
                Model::HeatBalance => (heat_balance::solve(&mut reader)?, None),
                Model::ShearPlane => shear_plane::solve(&mut reader, refinement)?,
                Model::Kronenberg => (kronenberg::groups(&mut reader)?, None),
            };
            if reader.given(Input::Temperature).is_some() {
                kronenberg::measured_rise(&mut reader)?;
            }
            // These two serve before the model does: they give the speed, or go into a force law.
            reader.given(Input::SpindleSpeed);
            reader.given(Input::Diameter);
            if outputs.0.iter().any(|&(_, unit, value)| unit == "°C" && value > MELTING) {
                reader.doubts.push(Doubt::Melts);
            }
            record.assumed.extend(reader.assumed);
            for doubt in reader.doubts {
                record.doubts.entry(doubt).or_default().push(format!("{noun} {number}"));
            }
            Ok(Row { name: cut.name.clone(), variant: cut.variant, outputs, inputs: reader.used, field })
        };
        let blamed = |(number, cut): (usize, &Cut)| {
            row(number, cut).map_err(|error| cut.blame((cuts.len() > 1).then_some(number), error))
        };
        let rows: Vec<Result<Row>> = (1..).zip(cuts).map(blamed).collect();
        let failed: Vec<String> = rows.iter().filter_map(|row| Some(row.as_ref().err()?.line()?.to_string())).collect();
        rows.into_iter().collect::<Result<_>>().map_err(|first| match first.file().zip(first.line()) {
            // A few rows of a long table are often outside the model. Naming them all saves a run for each.
            Some((file, line)) if (2..cuts.len()).contains(&failed.len()) => {
                let lines = words::list_up_to(failed.into_iter().collect::<IndexSet<_>>(), 30);
                let remedy = format!("{} Lines {lines} fail; `where` can leave rows out.", first.remedy());
                Error::new(first.cause(), remedy).in_file(file).at_line(line)
            }
            _ => first,
        })
    }

    fn unused(&self, rows: &[&Row]) -> Option<Warning> {
        let given = |input: &Input| self.cuts.iter().chain(&self.measured).any(|cut| cut.values.contains_key(input));
        let unused = Input::ALL.iter().filter(|it| given(it) && !rows.iter().any(|row| row.inputs.contains_key(it)));
        let inputs: Vec<Input> = unused.copied().collect();
        (!inputs.is_empty()).then(|| Warning::new(ThermalWarning::UnusedInputs { inputs, model: self.model.title() }))
    }

    pub(crate) fn analyse(&self) -> Result<ThermalResults> {
        let mut record = Record::default();
        let mut results = self.rows(&self.cuts, "cut", self.refinement, &mut record)?;
        let measured = self.rows(&self.measured, "measured run", None, &mut record)?;
        let mut warnings = self.warnings.clone();
        warnings.extend(self.unused(&results.iter().chain(&measured).collect::<Vec<_>>()));
        for (doubt, cuts) in record.doubts {
            warnings.push(Warning::new(ThermalWarning::OutsideModel { cuts, doubt }));
        }

        let calibration = (!measured.is_empty()).then(|| Calibration::new(&measured, self.response));
        if let Some(calibration) = &calibration {
            warnings.extend(calibration.warnings());
            for row in &mut results {
                row.outputs.0.push(("scaled", "°C", calibration::scaled(row, self.response, calibration.scale)));
            }
        }
        let differs = |input: &Input| {
            let values: Vec<f64> = self.cuts.iter().filter_map(|cut| cut.values.get(input).copied()).collect();
            power_law::varies(&values) && results.iter().any(|row| row.inputs.contains_key(input))
        };
        let varying: Vec<Input> = Input::ALL.iter().copied().filter(differs).collect();
        let (mut law, kronenberg) = if self.model == Model::Kronenberg {
            let no_law = Error::new("Kronenberg's groups predict nothing", "Fit the measured runs with ⟨cutfit fit⟩.");
            (Err(no_law), Some(kronenberg::compare(&results, &mut warnings)?))
        } else {
            (power_law::from_rows(self, &results, &varying, calibration.as_ref()), None)
        };
        if let Ok(law) = &mut law {
            // Whoever uses the saved law may never see this run, so the doubts about its numbers go with it.
            let lasting = [Code::OutsideModel, Code::Disagrees, Code::Extrapolation];
            let doubts = warnings.iter().filter(|it| lasting.iter().any(|code| it.is(*code)));
            let doubts: Vec<Warning> = doubts.map(|it| it.clone().about("when the law was computed")).collect();
            warnings.extend(law.warnings.clone());
            law.warnings.extend(doubts);
        }

        let default = |(input, value): (Input, String)| Assumption {
            name: input.key().into(),
            value,
            basis: format!("default for {}", input.meaning()),
        };
        let inputs = results.iter().flat_map(|row| row.inputs.keys()).filter_map(|it| Some((it.key(), it.unit()?)));
        let outputs = results.iter().take(1).flat_map(|row| &row.outputs.0).map(|&(key, unit, _)| (key, unit));
        Ok(ThermalResults {
            model: self.model,
            response: self.response,
            units: outputs.filter(|(_, unit)| !unit.is_empty()).chain(inputs).collect(),
            assumptions: self.assumptions.iter().cloned().chain(record.assumed.into_iter().map(default)).collect(),
            swept: self.swept.clone(),
            results,
            calibration,
            law,
            kronenberg,
            warnings,
            varying,
            inputs: Vec::new(),
        })
    }
}
