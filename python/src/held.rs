//! Whatever the library made, kept for Python to ask about.
//!
//! Only the package's own classes call these methods, each on the kind that it wraps. Asking a kind for what it does
//! not have is a fault of the package, and panics.

use std::path::PathBuf;
use std::sync::Arc;

use cutfit::*;
use pyo3::prelude::*;

use crate::call::{raised, work};

macro_rules! items {
    ($($kind:ident),*) => {
        #[expect(clippy::large_enum_variant, reason = "each is behind an Arc")]
        enum Item { $($kind($kind),)* }

        $(impl From<$kind> for Held {
            fn from(item: $kind) -> Self {
                Self(Arc::new(Item::$kind(item)))
            }
        })*
    };
}

items!(
    Table,
    Job,
    Law,
    Milling,
    MillingPredictions,
    MillingCheck,
    SeparateFits,
    Reductions,
    Predictions,
    Check,
    Comparison,
    Optimum,
    Plan,
    ThermalResults,
    Results,
    Inspection,
    Lives,
    Draft
);

/// `$then` with `$it` bound to the item, if it is of one of these kinds.
macro_rules! of {
    ($held:expr; $($($kind:ident)|+ as $it:ident => $then:expr),+ $(,)?) => {
        match &*$held.0 {
            $($(Item::$kind($it) => $then,)+)+
            _ => unreachable!("this kind of result does not have that"),
        }
    };
}

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Held(Arc<Item>);

impl Held {
    pub fn as_table(&self) -> &Table {
        of!(self; Table as it => it)
    }

    pub fn as_law(&self) -> &Law {
        of!(self; Law as it => it)
    }

    pub fn milling(&self) -> Option<&Milling> {
        if let Item::Milling(milling) = &*self.0 { Some(milling) } else { None }
    }

    pub fn of_model(model: Model) -> Self {
        match model {
            Model::Law(law) => law.into(),
            Model::Milling(milling) => milling.into(),
            _ => unreachable!("the package knows every kind of its own library"),
        }
    }

    pub fn as_job(&self) -> &Job {
        of!(self; Job as it => it)
    }

    pub fn results(&self) -> Option<&Results> {
        if let Item::Results(results) = &*self.0 { Some(results) } else { None }
    }

    fn picture(&self) -> Result<Picture> {
        of!(self;
            Law | Milling | Lives | SeparateFits | Reductions | ThermalResults as it => Ok(it.plot()),
            Optimum as it => it.plot(),
        )
    }
}

fn spelt(warnings: &[Warning]) -> Vec<(String, String)> {
    warnings.iter().map(|it| it.clone().spelled(Spelling::Python)).map(|it| (it.code, it.message)).collect()
}

#[pymethods]
impl Held {
    fn json(&self) -> String {
        let json = of!(self; Milling | MillingPredictions | MillingCheck
            | Law | SeparateFits | Reductions | Predictions | Check | Comparison | Optimum | Plan | Lives
            | ThermalResults | Results | Inspection | Draft as it => serde_json::to_string(it));
        json.expect("results have only text keys, so they always serialise")
    }

    fn text(&self, show_system: bool) -> String {
        of!(self; Milling | MillingPredictions | MillingCheck
            | Law | SeparateFits | Reductions | Predictions | Check | Comparison | Optimum | Plan | ThermalResults
            | Results | Inspection | Lives as it => if show_system { format!("{it:#}") } else { it.to_string() })
    }

    /// Each code and message, naming options as keywords.
    fn warnings(&self) -> Vec<(String, String)> {
        of!(self;
            Law | Milling | Table as it => spelt(it.warnings()),
            MillingPredictions | MillingCheck as it => spelt(&it.warnings),
            SeparateFits | Reductions | Predictions | Check | Comparison | Optimum | Plan | ThermalResults | Inspection
                | Draft | Lives as it => spelt(&it.warnings),
            // A study's options are its keys, in Python too.
            Results as it => it.warnings.iter().map(|it| (it.code.clone(), it.message.clone())).collect(),
        )
    }

    fn caveats(&self) -> Vec<(String, String)> {
        spelt(&of!(self; Law | Milling as it => it.caveats()))
    }

    fn is_milling(&self) -> bool {
        self.milling().is_some()
    }

    fn formula(&self) -> String {
        self.as_law().formula()
    }

    fn table(&self) -> PyResult<Held> {
        let table = of!(self;
            Reductions | Predictions | Check | Optimum | ThermalResults as it => it.table(),
            Milling | MillingPredictions as it => it.table(),
            Law as it => it.coefficients(),
            Lives as it => Ok(it.table()),
            Results as it => Ok(it.runs.clone()),
        );
        table.map(Held::from).map_err(raised)
    }

    fn residuals(&self) -> PyResult<Held> {
        self.as_law().residuals().map(Held::from).map_err(raised)
    }

    fn sheet(&self, extension: &str) -> PyResult<Held> {
        of!(self; Plan as it => it.sheet(extension)).map(Held::from).map_err(raised)
    }

    fn columns(&self) -> Vec<(String, Column)> {
        columns(self.as_table())
    }

    fn pairs(&self) -> PyResult<Vec<(f64, f64)>> {
        self.as_table().pairs().map_err(raised)
    }

    fn laws(&self) -> PyResult<Vec<(String, Held)>> {
        let held = |name: &str, law: &Law| (name.to_string(), Held::from(law.clone()));
        Ok(of!(self;
            Results as it => {
                let milling = it.milling_fits().map(|(name, own)| (name.to_string(), Held::from(own.clone())));
                it.laws().map(|(name, law)| held(name, law)).chain(milling).collect()
            },
            SeparateFits as it => it.fits.iter().map(|(name, law)| held(name, law)).collect(),
            ThermalResults as it => vec![held("", it.law().map_err(raised)?)],
        ))
    }

    fn optimum(&self) -> Option<Held> {
        self.results()?.optimum.clone().map(Held::from)
    }

    fn inputs(&self) -> Vec<PathBuf> {
        of!(self; Job | ThermalResults | Results as it => it.inputs().to_vec())
    }

    /// The bytes of a picture of this name; `None` if there is nothing to draw.
    fn plot(&self, py: Python, name: PathBuf) -> PyResult<Option<Vec<u8>>> {
        let own = self.clone();
        work(py, move || Some(own.picture()?).filter(|it| it.charts() > 0).map(|it| it.encode(name)).transpose())
    }

    /// The files that saving under this name makes.
    fn files(&self, name: PathBuf) -> PyResult<Vec<(PathBuf, Vec<u8>)>> {
        let one = |bytes| vec![(name.clone(), bytes)];
        let files = of!(self;
            Reductions | Optimum | Lives as it => it.encode(&name).map(one),
            Law | Milling as it => Ok(one(it.to_json().into())),
            Table as it => Ok(one(it.to_csv())),
            SeparateFits as it => it.files(&name).map(|all| all.into_iter().map(|(path, text)| (path, text.into())).collect()),
        );
        files.map_err(raised)
    }

    fn report(&self, py: Python) -> PyResult<String> {
        let own = self.clone();
        work(py, move || of!(own; Results as it => it.report()))
    }

    /// Gives the warnings about what else the folder holds.
    fn save_results(&self, py: Python, folder: PathBuf, force: bool) -> PyResult<Vec<(String, String)>> {
        let own = self.clone();
        work(py, move || of!(own; Results as it => it.save(folder, force))).map(|saved| spelt(&saved.warnings))
    }

    fn save_plan(&self, path: PathBuf, extension: &str, responses: Vec<String>) -> PyResult<()> {
        of!(self; Plan as it => it.save(path, extension, &responses)).map(drop).map_err(raised)
    }
}

#[derive(FromPyObject, IntoPyObject)]
pub enum Column {
    Numbers(Vec<Option<f64>>),
    Texts(Vec<Option<String>>),
}

pub fn columns(table: &Table) -> Vec<(String, Column)> {
    let column = |(header, values): (String, Values)| match values {
        Values::Numbers(numbers) => Some((header, Column::Numbers(numbers))),
        Values::Texts(texts) => Some((header, Column::Texts(texts))),
        _ => None,
    };
    table.columns().filter_map(column).collect()
}
