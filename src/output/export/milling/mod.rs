//! The milling coefficients for other tools. Code gives the mean forces, the torque and the power, with their intervals.

mod code;
mod xlsx;

use super::csv::{self, Row};
use super::latex::{between, error, scientific};
use super::{ExportFormat, Naming, freecad, number, one_line, provenance};
use crate::milling::units;
use crate::output::law::percent;
use crate::words::{short, significant};
use crate::{Error, ExportOptions, Milling, Result};

const CREDIT: &str = concat!("Milling coefficients, exported by cutfit ", env!("CARGO_PKG_VERSION"), ".");

pub(crate) fn export(
    milling: &Milling,
    target: ExportFormat,
    naming: Naming,
    options: &ExportOptions,
) -> Result<Vec<u8>> {
    if options.group.is_some() {
        return Err(Error::usage("the milling coefficients have no groups", "Leave out ⟨group⟩."));
    }
    Ok(match target {
        ExportFormat::Python => code::python(milling).into_bytes(),
        ExportFormat::C => code::c(milling, naming).into_bytes(),
        ExportFormat::Matlab => code::matlab(milling, naming.matlab_function()).into_bytes(),
        ExportFormat::Csv => csv::table(rows(milling)),
        ExportFormat::Xlsx => xlsx::workbook(milling)?,
        ExportFormat::Latex => latex(milling).into_bytes(),
        ExportFormat::Freecad => freecad::of_milling(milling, naming, options)?.into_bytes(),
    })
}

/// What a reader of any export should know, a line each.
fn notes(milling: &Milling) -> Vec<String> {
    let mut notes = vec![
        "A tooth with the chip h = fz * sin(phi) carries Ft = ap * (Ktc * h + Kte), and likewise Fr and Fa.".into(),
        "Ktc, Krc and Kac are in N/mm², and Kte, Kre and Kae in N/mm. In SI, for stability lobes: N/m² and N/m.".into(),
        "Lengths are in mm and n in rev/min. Forces are in N, on the tool, with x along the feed; torque is in N·m, and power in kW.".into(),
    ];
    notes.extend(milling.source.iter().map(|source| provenance(source, milling.runs)));
    notes.extend((!milling.tested.is_empty()).then(|| crate::output::milling::tested(milling)));
    notes.extend(milling.covariance.iter().map(|_| format!("Intervals are two-sided, at {}.", percent(milling.level))));
    notes.extend(
        (milling.axis_count() < 3).then(|| "No axial force was measured, so Kac, Kae and Fz are unknown.".into()),
    );
    notes.extend(milling.caveats().iter().map(|warning| format!("Warning: {}", warning.message)));
    notes.iter().map(|note| one_line(note)).collect()
}

/// The coefficients, and then the same in SI.
fn rows(milling: &Milling) -> Vec<Row> {
    let [min, max] = [0, 1].map(|end| milling.tested.get("fz").map(|ends| ends[end]));
    let all = |is_si: bool| {
        milling.coefficients.iter().enumerate().map(move |(at, (name, it))| {
            let (own, si, scale) = units(at);
            let (term, name, unit, scale) =
                if is_si { ("milling in SI", &format!("{name}_si"), si, scale) } else { ("milling", name, own, 1.0) };
            let [value, error, low, high] =
                [Some(it.value), it.std_error, it.low, it.high].map(|it| it.map(|it| it * scale));
            (
                [term, name, unit, ""].map(String::from),
                [value, error, low, high, low.and(Some(milling.level)), None, None, None],
            )
        })
    };
    let feeds = (["tested", "fz", "mm/tooth", ""].map(String::from), [None, None, None, None, None, None, min, max]);
    all(false).chain(all(true)).chain([feeds]).collect()
}

fn latex(milling: &Milling) -> String {
    let full = milling.coefficients.iter().map(|(name, it)| format!("{name} = {}", number(it.value)));
    let notes: String =
        [CREDIT.into()].into_iter().chain(notes(milling)).chain(full).map(|it| format!("% {it}\n")).collect();
    let row = |(at, (name, it)): (usize, (&String, &crate::Coefficient))| {
        let [own, si] = [units(at).0, units(at).1].map(|unit| unit.replace('²', "$^2$"));
        let [value, in_si] = [significant(it.value, 5), format!("{:.4e}", it.value * units(at).2)].map(scientific);
        let ends = between(it.low, it.high, |end| significant(end, 4));
        format!(
            "    $K_{{{}}}$ & ${value}$ & {} & {ends} & {own} & ${in_si}$ {si} \\\\\n",
            &name[1..],
            error(it.std_error)
        )
    };
    let line = |axis: &str| format!("F_{axis} = a_p (K_{{{axis}c}} h + K_{{{axis}e}}), \\quad ");
    format!(
        r"{notes}\begin{{equation}}
  {}h = f_z \sin\varphi
\end{{equation}}

\begin{{table}}[htbp]
  \centering
  \caption[Milling coefficients]{{The milling coefficients, from the mean forces of {} runs.}}
  \smallskip\small
  \begin{{tabular}}{{lrrcll}}
    \hline
    & Value & Std.\ error & {}\,\% interval & Unit & In SI \\
    \hline
{}    \hline
  \end{{tabular}}
\end{{table}}
",
        ["t", "r", "a"].map(line)[..milling.axis_count()].concat(),
        milling.runs,
        short(100.0 * milling.level),
        milling.coefficients.iter().enumerate().map(row).collect::<String>()
    )
}

/// The numbers behind the code and the workbook, filled out to six coefficients with zeros.
struct Numbers {
    coefficients: Vec<f64>,
    /// `None` if the margins are unknown.
    covariance: Option<Vec<Vec<f64>>>,
    /// Of one run's Fx, Fy and Fz in N, and then of any other load as a share.
    scatter: [f64; 4],
    t: f64,
    /// The tested feeds, with room for rounding.
    feeds: [f64; 2],
}

impl Numbers {
    fn of(milling: &Milling) -> Self {
        let six = |row: Option<&Vec<f64>>| {
            Vec::from_iter((0..6).map(|at| row.and_then(|it| it.get(at).copied()).unwrap_or(0.0)))
        };
        let of_axis = |at: usize| milling.scatter.as_ref().and_then(|it| it.get(at)).map_or(0.0, |row| row[at].sqrt());
        let slack = 1.0 + crate::law::tested::RANGE_SLACK;
        Self {
            coefficients: six(Some(&milling.values())),
            covariance: milling.covariance.as_ref().map(|matrix| (0..6).map(|at| six(matrix.get(at))).collect()),
            scatter: [of_axis(0), of_axis(1), of_axis(2), milling.relative_scatter.unwrap_or(0.0)],
            t: milling.reach(milling.level),
            feeds: milling.tested.get("fz").map_or([0.0, 1e9], |[min, max]| [min / slack, max * slack]),
        }
    }
}
