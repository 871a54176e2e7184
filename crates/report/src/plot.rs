//! Curves and data points as SVG.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;

use crate::characters::harmless;

const WIDTH: i32 = 720;
const HEIGHT: i32 = 440;
/// plotters rounds to whole pixels. Drawing this much larger than shown keeps curves smooth.
const ZOOM: i32 = 10;
const FONT: &str = "sans-serif";
const LEGEND_ROW: i32 = 20;
/// A generous mean width of a character in the legend.
const CHARACTER: i32 = 7;

/// Okabe and Ito's colours, which stay distinct under colour blindness. Red is kept for violations.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
];
const INK: RGBColor = RGBColor(34, 34, 34);
const VIOLATION: RGBColor = RGBColor(214, 39, 40);

type Point = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Area,
    Violation,
    Curve,
    Dashed,
    Points,
}

#[derive(Clone, Debug)]
struct Series {
    kind: Kind,
    label: String,
    points: Vec<Point>,
}

/// A figure with axes and a legend, built series by series.
///
/// Titles and labels are shown as text, whatever they hold. A point that is not finite leaves a
/// gap. A series with an empty label, or with the label of an earlier series of its kind, gets no
/// legend entry of its own.
///
/// ```
/// use knotary_report::Plot;
///
/// let parabola = |x: f64| (x, x * x - 0.1);
/// let svg = Plot::new("A dip below zero")
///     .curve("S(x)", (-50..=50).map(|k| parabola(f64::from(k) / 50.0)))
///     .violation("S < 0", (-15..=15).map(|k| parabola(f64::from(k) / 50.0)))
///     .points("data", [(-1.0, 0.9), (1.0, 0.9)])
///     .to_svg();
/// assert!(svg.contains("S &lt; 0"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    title: String,
    axes: [String; 2],
    /// Points that are in view, whatever the series are.
    corners: Vec<Point>,
    series: Vec<Series>,
}

impl Plot {
    /// An empty figure whose axes are named `x` and `y`.
    pub fn new(title: &str) -> Self {
        Self {
            title: plain(title, 80),
            axes: ["x".into(), "y".into()],
            corners: Vec::new(),
            series: Vec::new(),
        }
    }

    /// Names the axes.
    pub fn axes(mut self, x: &str, y: &str) -> Self {
        self.axes = [plain(x, 60), plain(y, 45)];
        self
    }

    /// Shows at least these stretches of the two axes.
    pub fn window(mut self, x: [f64; 2], y: [f64; 2]) -> Self {
        self.corners = x.into_iter().zip(y).collect();
        self
    }

    /// Shades the polygon through `points`, in the next colour. After a gap comes another polygon.
    pub fn area(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(Kind::Area, label, points)
    }

    /// Adds a solid line through `points`, in the next colour.
    pub fn curve(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(Kind::Curve, label, points)
    }

    /// Adds a dashed line through `points`, in the next colour.
    pub fn dashed(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(Kind::Dashed, label, points)
    }

    /// Adds data points, as dots.
    pub fn points(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(Kind::Points, label, points)
    }

    /// Marks in red the stretch of a curve through `points`, where it breaks a shape. A stretch too
    /// short to see, or a single point, is ringed.
    pub fn violation(self, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(Kind::Violation, label, points)
    }

    fn with(mut self, kind: Kind, label: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.series.push(Series {
            kind,
            label: plain(label, 85),
            points: points.into_iter().collect(),
        });
        self
    }

    /// The figure as one `<svg>` element, fit for a file or for a place in an HTML page.
    #[must_use]
    pub fn to_svg(&self) -> String {
        let legend = self.legend();
        let height = HEIGHT + legend.last().map_or(0, |(_, (_, y))| y + LEGEND_ROW + 6);
        let mut svg = String::new();
        self.draw(&mut svg, height, &legend)
            .expect("drawing into a string cannot fail");
        let size = |zoom: i32| format!(r#"width="{}" height="{}""#, WIDTH * zoom, height * zoom);
        svg.replacen(
            &size(ZOOM),
            &format!(r#"{} role="img" stroke-linejoin="round""#, size(1)),
            1,
        )
    }

    /// The series that have a legend entry, each with its place below the chart.
    fn legend(&self) -> Vec<(usize, (i32, i32))> {
        let (left, mut entries) = (70, Vec::new());
        let (mut x, mut y) = (left, 0);
        for (i, series) in self.series.iter().enumerate() {
            let repeats = |other: &Series| other.kind == series.kind && other.label == series.label;
            if series.label.is_empty() || self.series[..i].iter().any(repeats) {
                continue;
            }
            let width = 48 + CHARACTER * series.label.chars().count() as i32;
            if x > left && x + width > WIDTH {
                (x, y) = (left, y + LEGEND_ROW);
            }
            entries.push((i, (x, y)));
            x += width;
        }
        entries
    }

    fn colour(&self, index: usize) -> RGBColor {
        let earlier = |kinds: &[Kind]| {
            self.series[..index]
                .iter()
                .filter(|s| kinds.contains(&s.kind))
                .count()
        };
        match self.series[index].kind {
            Kind::Violation => VIOLATION,
            Kind::Points => earlier(&[Kind::Points])
                .checked_sub(1)
                .map_or(INK, |k| COLOURS[k % COLOURS.len()]),
            Kind::Area | Kind::Curve | Kind::Dashed => {
                COLOURS[earlier(&[Kind::Area, Kind::Curve, Kind::Dashed]) % COLOURS.len()]
            }
        }
    }

    fn draw(&self, svg: &mut String, height: i32, legend: &[(usize, (i32, i32))]) -> Drawn {
        let size = ((WIDTH * ZOOM) as u32, (height * ZOOM) as u32);
        let page = SVGBackend::with_string(svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let all = || {
            self.series
                .iter()
                .flat_map(|s| &s.points)
                .chain(&self.corners)
                .filter(|p| is_finite(p))
        };
        let (x, y) = (
            Axis::around(all().map(|p| p.0)),
            Axis::around(all().map(|p| p.1)),
        );
        let widest = y
            .ticks()
            .iter()
            .map(|t| y.format_ext(t).chars().count())
            .max()
            .unwrap_or(0);
        let text = |size: i32| (FONT, size * ZOOM).into_font().color(&INK);

        let (top, _) = page.split_vertically(HEIGHT * ZOOM);
        let mut chart = ChartBuilder::on(&top)
            .caption(&self.title, text(19))
            .margin(10 * ZOOM)
            .margin_right(28 * ZOOM)
            .x_label_area_size(42 * ZOOM)
            .y_label_area_size((34 + CHARACTER * widest as i32) * ZOOM)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(228, 228, 228).stroke_width(ZOOM as u32))
            .axis_style(INK.stroke_width(ZOOM as u32))
            .set_all_tick_mark_size(4 * ZOOM)
            .label_style(text(15))
            .axis_desc_style(text(16))
            .x_desc(&self.axes[0])
            .y_desc(&self.axes[1])
            .draw()?;

        for layer in [
            Kind::Area,
            Kind::Violation,
            Kind::Curve,
            Kind::Dashed,
            Kind::Points,
        ] {
            for (i, series) in self
                .series
                .iter()
                .enumerate()
                .filter(|(_, s)| s.kind == layer)
            {
                for stretch in series
                    .points
                    .split(|p| !is_finite(p))
                    .filter(|s| !s.is_empty())
                {
                    let mut pixels: Vec<_> =
                        stretch.iter().map(|p| chart.backend_coord(p)).collect();
                    pixels.dedup();
                    mark(&page, layer, self.colour(i), pixels)?;
                }
            }
        }
        for &(i, (x, y)) in legend {
            let at = |dx: i32, dy: i32| ((x + dx) * ZOOM, (HEIGHT + y + dy) * ZOOM);
            let Series { kind, label, .. } = &self.series[i];
            let sample = match kind {
                Kind::Points => vec![at(14, 8)],
                Kind::Area => vec![at(0, 2), at(26, 2), at(26, 14), at(0, 14)],
                _ => vec![at(0, 8), at(26, 8)],
            };
            mark(&page, *kind, self.colour(i), sample)?;
            page.draw_text(label, &text(15), at(32, 3))?;
        }
        Ok(page.present()?)
    }
}

type Drawn = Result<(), Box<dyn std::error::Error>>;

fn mark(
    page: &DrawingArea<SVGBackend, plotters::coord::Shift>,
    kind: Kind,
    colour: RGBColor,
    pixels: Vec<(i32, i32)>,
) -> Drawn {
    let line = colour.stroke_width(2 * ZOOM as u32);
    match kind {
        Kind::Area => page.draw(&Polygon::new(pixels, colour.mix(0.3)))?,
        Kind::Curve => page.draw(&PathElement::new(pixels, line))?,
        Kind::Dashed => page.draw(&plotters::element::DashedPathElement::new(
            pixels,
            7 * ZOOM,
            4 * ZOOM,
            line,
        ))?,
        Kind::Points => {
            let radius = if pixels.len() > 150 { 15 } else { 35 } * ZOOM / 10;
            for centre in pixels {
                page.draw(&Circle::new(centre, radius, colour.filled()))?;
            }
        }
        Kind::Violation => {
            let (x, y) = pixels[pixels.len() / 2];
            if pixels
                .iter()
                .all(|p| (p.0 - x).abs().max((p.1 - y).abs()) < 6 * ZOOM)
            {
                page.draw(&Circle::new((x, y), 9 * ZOOM, line))?;
            }
            page.draw(&PathElement::new(
                pixels,
                colour.mix(0.55).stroke_width(8 * ZOOM as u32),
            ))?;
        }
    }
    Ok(())
}

fn is_finite(point: &Point) -> bool {
    point.0.is_finite() && point.1.is_finite()
}

/// `text` on one line of at most `limit` characters, without those that XML forbids.
fn plain(text: &str, limit: usize) -> String {
    let mut line: String = text
        .chars()
        .map(|c| if c.is_control() { ' ' } else { harmless(c) })
        .take(limit)
        .collect();
    if text.chars().count() > limit {
        line.push('…');
    }
    line
}

/// A linear axis. Unlike that of plotters, it takes any finite range, however wide or narrow.
#[derive(Clone, Copy)]
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(a, b), v| (a.min(v), b.max(v)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let size = low.abs().max(high.abs());
        let margin = match (low < high, size > 0.0) {
            (true, _) => (high / 25.0 - low / 25.0).max(size * 1e-14),
            (false, true) => size / 10.0,
            (false, false) => 1.0,
        };
        let margin = margin.max(1e-305);
        Self {
            low: (low - margin).max(f64::MIN),
            high: (high + margin).min(f64::MAX),
        }
    }

    /// The distance between ticks, as 1, 2 or 5 and a power of ten.
    fn step(&self) -> (f64, i32) {
        let size = self.low.abs().max(self.high.abs());
        let half = self.high / 2.0 - self.low / 2.0;
        // Ticks that share many leading digits have long labels, so there are fewer.
        let least = half / if half < size * 1e-5 { 2.5 } else { 5.0 };
        let power = least.log10().floor() as i32;
        let digit = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|d| d * 10f64.powf(power.into()) >= least);
        digit.map_or((1.0, power + 1), |d| (d, power))
    }

    fn ticks(&self) -> Vec<f64> {
        let (digit, power) = self.step();
        let step = digit * 10f64.powf(power.into());
        let multiples = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        multiples
            .filter_map(|k| format!("{}e{power}", k * digit as i64).parse().ok())
            .collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let share = (value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0);
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.ticks()
        }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let ordinary = *value == 0.0 || (1e-3..1e7).contains(&self.low.abs().max(self.high.abs()));
        if ordinary {
            format!("{value}")
        } else {
            format!("{value:e}")
        }
        .replace('-', "−")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text() {
        let nasty = "<script>&\"\u{1b}";
        let svg = Plot::new(nasty)
            .axes(nasty, nasty)
            .curve(nasty, [(0.0, 0.0), (1.0, 1.0)])
            .to_svg();
        assert_eq!(svg.matches("&lt;script&gt;&amp;").count(), 4);
        assert!(!svg.contains("<script") && !svg.contains('\u{1b}'));
    }

    #[test]
    fn every_finite_range_gets_ticks() {
        for (low, high) in [
            (0.0, 0.0),
            (3.0, 3.0),
            (f64::MIN, f64::MAX),
            (0.0, 5e-324),
            (1.0, 1.0 + 3e-16),
        ] {
            let ticks = Axis::around([low, high].into_iter()).ticks();
            assert!(
                (2..=11).contains(&ticks.len()),
                "{low} to {high}: {ticks:?}"
            );
            assert!(
                Plot::new("")
                    .points("p", [(low, low), (high, high)])
                    .to_svg()
                    .contains("<circle")
            );
        }
    }

    #[test]
    fn a_label_is_listed_once() {
        let plot = Plot::new("")
            .violation("falls", [(0.0, 0.0)])
            .violation("falls", [(1.0, f64::NAN)]);
        assert_eq!(plot.to_svg().matches("falls").count(), 1);
    }
}
