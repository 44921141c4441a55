use proptest::prelude::*;

use super::geometry::Frame;
use super::scene::{Ink, text_frame};
use super::*;

/// Every shape is finite and inside the picture, and no text meets another.
fn check(chart: &Chart) {
    let scene = layout::lay_out(chart);
    let picture = Frame { left: 0.0, top: 0.0, right: scene.width, bottom: scene.height };
    let mut texts: Vec<(&str, Frame)> = Vec::new();
    for shape in &scene.shapes {
        assert!(shape.points.iter().all(|&point| picture.holds(point)), "{shape:?}");
        if let Ink::Text { text, size, anchor } = &shape.ink {
            let room = text_frame(text, shape.points[0], *size, *anchor);
            assert!(room.corners().into_iter().all(|corner| picture.holds(corner)), "`{text}` is cut off");
            assert!(texts.iter().all(|(_, other)| !other.overlaps(&room)), "`{text}` meets one of {texts:?}");
            texts.push((text, room));
        }
    }
}

fn words(chart: &Chart) -> Vec<String> {
    let text = |shape: scene::Shape| if let Ink::Text { text, .. } = shape.ink { Some(text) } else { None };
    layout::lay_out(chart).shapes.into_iter().filter_map(text).collect()
}

fn every_kind(x: Axis, y: Axis, name: &str, rows: &[(f64, f64, f64)]) -> Chart {
    let points = || rows.iter().map(|&(x, y, _)| (x, y));
    let mut chart = Chart::new(name, x, y);
    chart.add(Series::band(rows.to_vec()).named(name)).add(Series::line(points()).dashed().named(name));
    chart.add(Series::polygon(points()).colour(Colour::nth(2)).named("polygon"));
    chart.add(Series::x_bars(rows.to_vec()).outside_range()).add(Series::x_bars(rows.to_vec()));
    chart.add(Series::labels(points().map(|at| (at, name.to_string()))));
    for (index, &(x, y, z)) in rows.iter().enumerate() {
        chart.add(Series::markers([(x, y)], Marker::nth(index)).named(format!("{name} {index}")));
        chart.add(Series::markers([(x, y)], Marker::Ring)).add(Series::span(x, z).outside_range());
        chart.add(Series::horizontal(y).thin()).add(Series::vertical(x));
    }
    chart
}

fn awkward_number() -> impl Strategy<Value = f64> {
    let edges = vec![0.0, 1.0, 1.0 + 1e-15, 1.0 + 1e-8, 5e-324, 1e-300, -1e300, f64::MAX, f64::NAN, f64::INFINITY];
    prop_oneof![-100.0..100.0, prop::sample::select(edges), any::<f64>()]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_data_and_names_stay_in_their_room(
        rows in prop::collection::vec((awkward_number(), awkward_number(), awkward_number()), 0..7),
        name in "[a-zW漢 <\n]{0,160}",
        (x, y, equal) in (0..5usize, 0..5usize, any::<bool>()),
        range in (awkward_number(), awkward_number()),
    ) {
        let axes = [
            Axis::linear(&name, Some("N")).including(0.0),
            Axis::log(&name, None),
            Axis::whole(&name),
            Axis::categories(&name, vec![&name; 3 * rows.len()]),
            Axis::linear("", None).range(range.0, range.1),
        ];
        let chart = every_kind(axes[x].clone(), axes[y].clone(), &name, &rows);
        let mesh = Mesh::grid(2, rows.iter().map(|&(x, y, value)| ((x, y), value)));
        let field = Contours::new(&name, None, vec![mesh], range);
        check(&if equal { chart.equal_aspect().contours(field) } else { chart.size(320, 60) });
    }
}

#[test]
fn ticks_are_round_numbers() {
    let chart =
        Chart::new("", Axis::log("n", Some("rev/min")).range(10.0, 2000.0), Axis::linear("", None).range(-0.1, 0.3));
    let expected = "10 20 50 100 200 500 1000 2000 −0.10 −0.05 0 0.05 0.10 0.15 0.20 0.25 0.30 n [rev/min]";
    assert_eq!(words(&chart).join(" "), expected);
}

#[test]
fn users_text_stays_text() {
    let name = "<b a=\"1\">&\u{1}x";
    let svg = every_kind(Axis::linear(name, None), Axis::linear("y", None), name, &[(1.0, 2.0, 3.0)]).to_svg();
    assert!(svg.contains(">&lt;b a=&quot;1&quot;&gt;&amp; x</text>"), "{svg}");
    assert!(!svg.contains("<b") && !svg.contains('\u{1}'));
}

#[test]
fn a_long_signal_is_small_and_keeps_its_spike() {
    let signal = (0..200_000).map(|i| (f64::from(i), if i == 77_777 { 9.0 } else { f64::from(i * 7 % 13) / 13.0 }));
    let mut chart = Chart::new("", Axis::linear("t", None), Axis::linear("F", None).range(0.0, 9.0));
    chart.add(Series::line(signal).thin());
    assert!(chart.to_svg().len() < 9000, "{}", chart.to_svg().len());
    let shapes = layout::lay_out(&chart).shapes;
    let top = |colour: Colour| {
        let points = shapes.iter().filter(|shape| shape.colour == colour).flat_map(|shape| &shape.points);
        points.map(|point| point.1).fold(f64::MAX, f64::min)
    };
    assert_eq!(top(Colour::BLUE), top(Colour::GREY));
}

#[test]
fn a_contour_keeps_its_hole_in_the_png() {
    // A ridge round a circle of radius 1, so the middle is as low as the outside.
    let nodes = (0..41 * 41).map(|node| {
        let (x, y) = (f64::from(node % 41) / 10.0 - 2.0, f64::from(node / 41) / 10.0 - 2.0);
        ((x, y), (1.0 - 2.0 * (x.hypot(y) - 1.0).abs()).max(0.0))
    });
    let field = Contours::new("θ", Some("°C"), vec![Mesh::grid(41, nodes)], (0.0, 1.0));
    let chart = Chart::new("", Axis::linear("x", None), Axis::linear("y", None)).size(280, 100).contours(field);
    let scene = layout::lay_out(&chart);
    let ground = &scene.shapes[0].points;
    let middle = |pick: fn(&Point) -> f64| {
        ground.iter().map(pick).fold(f64::MAX, f64::min) + ground.iter().map(pick).fold(0.0, f64::max)
    };
    let bytes = Panels::new(vec![chart], 2).encode(Path::new("a.PNG")).unwrap();
    let mut reader = ::png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    assert_eq!(reader.next_frame(&mut pixels).unwrap().width, 560);
    // Two pixels of the file to one of the scene.
    let colour = |x: f64| {
        let at = 3 * (560 * middle(|point| point.1) as usize + x as usize);
        Colour(pixels[at], pixels[at + 1], pixels[at + 2])
    };
    assert_eq!(colour(middle(|point| point.0)), Colour::heat(0.0));
    assert!((0..400).any(|x| colour(x.into()) == Colour::heat(1.0)));
}

#[test]
fn another_extension_is_refused() {
    assert!(Format::of(Path::new("plot.pdf")).unwrap_err().remedy().contains(".svg"));
}
