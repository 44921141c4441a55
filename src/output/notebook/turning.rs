//! Bogouslavskiy, Ivchenko and Okoulik: cutting fluids, and the best speed and feed in turning.

use super::{File, Page};
use crate::examples::papers::{Turning, median};
use crate::law::curves::Profile;
use crate::optimize::variants::Variant;
use crate::output::chart::{Axis, Chart, Colour, Marker, Series};
use crate::output::law::known;
use crate::output::plot::{optimum as plot, sweep};
use crate::words::{self, short};
use crate::{Error, Law, Optimum, Result};

/// What the paper prints for one case: b1 to b7, and its optimum as (v, f).
struct Printed {
    bounds: [f64; 7],
    optimum: (f64, f64),
}

const DRY: Printed = Printed { bounds: [5.214, 3.527, -0.092, -2.996, 1.03, 2.536, 7.601], optimum: (62.0, 0.65) };
const WET: Printed = Printed { bounds: [5.397, 4.073, 1.765, -2.996, 1.03, 2.536, 7.601], optimum: (73.0, 0.8) };

/// The feed at which the laws are compared, in mm/rev.
const FEED: f64 = 0.5;

pub(super) fn page() -> Result<Vec<File>> {
    let (all, mut page) = (Turning::compute()?, Page::new("x18h9t-turning"));
    let [(_, dry), .., (_, wet)] = &all.laws[..] else {
        return Err(Error::new("the example `x18h9t-turning` has no fluids", "Build cutfit again."));
    };
    page.text(
        "# Cutting fluids, and the best speed and feed\n\n\
         V. Bogouslavskiy and T. Ivchenko, \"Influence of functional properties of technological cutting fluid on a choice of \
         optimum cutting regimes\", and their paper with M. Okoulik, give laws of temperature for turning steel X18H9T, and \
         maximise n·f under them. The laws and the job are in [datasets/x18h9t-turning](../../datasets/x18h9t-turning/README.md). \
         The papers print no runs, so nothing here has margins.",
    );
    fluids(&mut page, &all, dry)?;
    bounds(&mut page, &all);
    optima(&mut page, &all, [dry, wet])?;
    sweeps(&mut page, &all);
    Ok(page.into_files())
}

fn fluids(page: &mut Page, all: &Turning, dry: &Law) -> Result<()> {
    page.text("## The fluids and K_o");
    page.text(format!(
        "`Θ = C_t · v^z · f^y` in °C, and K_o is a fluid's Θ over that of dry cutting. The coefficients are as printed. The papers \
         show K_o only in a figure; cutfit's values are at an **assumed** feed of {FEED} mm/rev."
    ));
    let sweep = Profile { factor: 0, range: (20.0, 100.0), held: vec![60.0, FEED] };
    let mut heat =
        Chart::new(format!("Θ at f = {FEED} mm/rev"), Axis::linear("v", Some("m/min")), Axis::linear("Θ", Some("°C")));
    let (first, mut rows, mut curves) = (dry.predictor(None, dry.level)?, Vec::new(), Vec::new());
    for (at, (name, law)) in all.laws.iter().enumerate() {
        let own = law.predictor(None, law.level)?;
        heat.add(
            Series::line(sweep.through(&own).iter().map(|(v, it)| (*v, it.value))).colour(Colour::nth(at)).named(name),
        );
        let ratios = sweep.ratio(&own, &first);
        let coefficients =
            [law.constant()].into_iter().chain(law.factors.iter().map(|factor| factor.exponent)).map(short);
        let ends =
            [ratios.first(), ratios.last()].into_iter().flatten().map(|(_, ratio)| format!("{:.3}", ratio.value));
        rows.push(
            [name.clone()]
                .into_iter()
                .chain(coefficients)
                .chain([format!("{:.0}", median(law, &sweep.held)?)])
                .chain(ends)
                .collect(),
        );
        curves.push((name.as_str(), ratios));
    }
    heat.add(Series::horizontal(800.0).dashed().named("limit"));
    page.table(&["fluid", "C_t", "z", "y", "Θ at 60 m/min", "K_o at 20 m/min", "K_o at 100 m/min"], rows);
    let cooling = sweep::ratios(dry, &sweep, "dry", curves.into_iter().skip(1));
    page.figure("fluids", "Temperature and K_o against speed", 230, [heat, cooling]);
    page.text("The order is the papers': SDMu cools most and E-2 least. K_o hardly changes with speed, because z differs by only 0.01.");
    Ok(())
}

fn bounds(page: &mut Page, all: &Turning) {
    page.text("## The inequalities");
    page.text("```sh\ncutfit optimize datasets/x18h9t-turning/dry.toml --show-system --plot region.svg\n```");
    page.text("With D = 100 mm, ap = 2 mm and T = 30 min, each limit is a straight line in ln n and ln f, whose right-hand side is b.");
    let reasons = [
        "",
        "The printed 4.073 does not follow from the printed law. That limit does not bind, so the optimum is unchanged.",
        "The paper does not describe its insert; 4.76 mm thick at 60° is **assumed**. Its constant 34 is in kgf, so 340 goes with newtons. \
         The printed 1.765 is a **misprint**: a fluid does not enter this limit.",
        "",
        "",
        "The paper gives only b6, which means 12.63 rev/min. The job has 12.6.",
        "",
    ];
    let rows = reasons.iter().enumerate().filter_map(|(at, reason)| {
        let symbol = format!("b{}", at + 1);
        let [dry, wet] = [&all.dry, &all.wet].map(|it| it.papers.system.iter().find(|row| row.symbol == symbol));
        let (dry, wet) = dry.zip(wet)?;
        let ours = |b: f64| format!("**{b:.4}**");
        Some(vec![
            format!("{symbol}, {}", dry.name),
            short(DRY.bounds[at]),
            ours(dry.b),
            short(WET.bounds[at]),
            ours(wet.b),
            reason.to_string(),
        ])
    });
    page.table(&["limit", "dry, printed", "cutfit", "SDMu, printed", "cutfit", "why they differ"], rows);
}

fn answer(name: String, optimum: &Optimum) -> Vec<String> {
    let point = optimum.point.as_ref();
    let values = [
        point.and_then(|it| it.cutting_speed),
        point.and_then(|it| it.feed),
        point.and_then(|it| it.spindle_speed),
        optimum.objective,
    ];
    let binding = words::list(optimum.limits.iter().filter(|limit| limit.binding).map(|limit| &limit.name));
    [name].into_iter().chain(values.map(|value| known(value, 4))).chain([binding]).collect()
}

fn optima(page: &mut Page, all: &Turning, laws: [&Law; 2]) -> Result<()> {
    page.text("## The feasible region and the optimum (figure 6)");
    let (mut rows, mut charts) = (Vec::new(), Vec::new());
    for ((name, printed, ours), law) in [("dry", DRY, &all.dry), ("SDMu", WET, &all.wet)].into_iter().zip(laws) {
        let ((speed, feed), [b1, b2, b3, ..]) = (printed.optimum, printed.bounds);
        rows.push(vec![
            format!("{name}, printed"),
            short(speed),
            short(feed),
            String::new(),
            String::new(),
            String::new(),
        ]);
        rows.push(answer(format!("**{name}, cutfit**"), ours));
        rows.push(answer(format!("{name}, from the printed b's"), &Turning::from_bounds([b1, b2, b3], law)?));
        let mut region = plot::region(&ours.programme, ours.position.as_deref()).map(|chart| chart.about(name));
        let theirs = Series::markers([(Turning::spindle_speed(speed), feed)], Marker::Diamond);
        if let Some(chart) = &mut region {
            chart.add(theirs.colour(Colour::PURPLE).named("the printed optimum"));
        }
        charts.extend(region);
    }
    page.figure("region", "The feasible region, dry and with SDMu", 320, charts);
    page.table(&["", "v [m/min]", "f [mm/rev]", "n [rev/min]", "n·f [mm/min]", "limits that bind"], rows);
    let (speed, feed) = DRY.optimum;
    page.text(format!(
        "The limits that bind are those that the paper names: temperature and the insert when dry, and tool life and the insert \
         with the fluid. Its dry optimum lies by the temperature line, at {:.0} °C, but short of the insert's, so it is not the \
         optimum of its own inequalities. With the fluid the speed agrees, and the printed feed is lower than its dry b3 allows. \
         The misprinted b3 would give a cut that is nothing like the paper's own answer.",
        median(laws[0], &[speed, feed])?
    ));
    let row = |it: &Variant| {
        vec![
            it.name.clone().unwrap_or_default(),
            known(it.cooling.map(|ratio| ratio.value), 3),
            known(it.objective, 4),
            known(it.gain, 4),
        ]
    };
    page.text("K_Π is a fluid's n·f over that of dry cutting. It is the same for all three, because tool life binds before temperature does.");
    page.table(&["fluid", "K_o at the dry optimum", "n·f [mm/min]", "K_Π"], all.by_depth.fluids.iter().map(row));
    Ok(())
}

fn sweeps(page: &mut Page, all: &Turning) {
    page.text("## Depth of cut and tool life");
    page.text(
        "```sh\ncutfit optimize datasets/x18h9t-turning/fluids.toml --sweep ap=1:6:11 --plot depth.svg\n\
         cutfit optimize datasets/x18h9t-turning/fluids.toml --sweep T=15:90:11 --plot life.svg\n```",
    );
    page.text(
        "The papers show these sweeps only as figures, and say that K_Π falls as the depth or the tool life grows. It does here \
         too, once tool life binds with the fluid. It ends at the fluid's K_V of 1.2, where tool life binds in dry \
         cutting as well. Curves that coincide hide one another.",
    );
    page.figure("depth", "The optimum against the depth of cut", 200, plot::sweep(&all.by_depth));
    if let Some(forms) = &all.dry.papers.closed_forms {
        page.text(format!(
            "The closed forms give the same dry optimum: S_o = {:.4} mm/rev and V_o = {:.2} m/min. Temperature hands over to tool \
             life at a depth t_o of {} mm. The printed formula for t_o holds S_o, which itself depends on the depth, so cutfit \
             solves for the depth. Equation 15 has a **misprint**: `y_p/y_p` for `y_v/y_p`.",
            forms.feed,
            forms.speed_by_temperature,
            known(forms.boundary_depth, 3)
        ));
    }
    page.figure("life", "The optimum against the tool's life", 200, plot::sweep(&all.by_life));
}
