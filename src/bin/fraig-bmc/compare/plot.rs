//! Two panels as SVG: problems solved against time, and depth against time.

use super::row::Row;
use crate::report::Word;
use crate::summary::printable;

/// Okabe and Ito's colours, which readers with colour blindness can tell apart. The dashes serve in grey.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 4] = ["none", "7 3", "2 2", "8 3 2 3"];
const PANEL: (f64, f64) = (330.0, 240.0);
const TOP: f64 = 34.0;
const WIDTH: f64 = 840.0;
const EARLIEST: f64 = 0.001;

/// A configuration, and its rows.
struct Series<'a> {
    label: String,
    style: String,
    rows: Vec<&'a Row>,
}

/// An axis, with its ticks and their labels. A logarithmic one takes exponents.
struct Axis {
    ticks: Vec<(f64, String)>,
    title: &'static str,
}

impl Axis {
    fn logarithmic(title: &'static str, low: f64, high: f64) -> Axis {
        let first = low.log10().floor() as i32;
        let label = |power: i32| match power {
            ..0 => format!("{:.*}", -power as usize, 10f64.powi(power)),
            0..3 => 10u32.pow(power as u32).to_string(),
            _ => format!("10<tspan dy=\"-5\" font-size=\"9\">{power}</tspan>"),
        };
        // A run ends just past its timeout, which is no reason for another decade.
        let last = ((high.log10() - 0.02).ceil() as i32).max(first + 1);
        Axis { ticks: (first..=last).map(|power| (f64::from(power), label(power))).collect(), title }
    }

    fn linear(title: &'static str, high: usize) -> Axis {
        let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
        let step = steps.into_iter().find(|step| step * 6 >= high).unwrap_or(1);
        Axis {
            ticks: (0..=high.div_ceil(step).max(1)).map(|at| ((at * step) as f64, (at * step).to_string())).collect(),
            title,
        }
    }

    /// Where a value lies, from 0 to 1.
    fn place(&self, value: f64) -> f64 {
        let (low, high) = (self.ticks[0].0, self.ticks[self.ticks.len() - 1].0);
        ((value - low) / (high - low)).clamp(0.0, 1.0)
    }
}

struct Panel<'a> {
    left: f64,
    x: &'a Axis,
    y: Axis,
}

impl Panel<'_> {
    fn point(&self, x: f64, y: f64) -> (f64, f64) {
        (self.left + PANEL.0 * self.x.place(x), TOP + PANEL.1 * (1.0 - self.y.place(y)))
    }

    fn frame(&self, title: &str) -> String {
        let (left, (width, height)) = (self.left, PANEL);
        let (right, bottom, centre) = (left + width, TOP + height, left + width / 2.0);
        let mut parts = Vec::new();
        for (value, label) in &self.x.ticks {
            let x = self.point(*value, 0.0).0;
            parts.push(format!(
                r##"<path d="M{x:.1} {TOP}V{bottom}" stroke="#e2e2e2"/>{}"##,
                text(x, bottom + 18.0, "middle", label)
            ));
        }
        for (value, label) in &self.y.ticks {
            let y = self.point(0.0, *value).1;
            parts.push(format!(
                r##"<path d="M{left} {y:.1}H{right}" stroke="#e2e2e2"/>{}"##,
                text(left - 7.0, y + 4.0, "end", label)
            ));
        }
        parts.push(format!(
            r#"<rect x="{left}" y="{TOP}" width="{width}" height="{height}" fill="none" stroke="black"/>"#
        ));
        parts.push(text(centre, TOP - 12.0, "middle", title) + &text(centre, bottom + 38.0, "middle", self.x.title));
        let turn = format!("translate({} {}) rotate(-90)", left - 44.0, TOP + height / 2.0);
        parts.push(format!(r#"<g transform="{turn}">{}</g>"#, text(0.0, 0.0, "middle", self.y.title)));
        parts.join("\n")
    }

    /// A line that keeps each value until the next point.
    fn steps(&self, points: impl Iterator<Item = (f64, f64)>, style: &str, tip: &str) -> String {
        let segment = |(at, (x, y)): (usize, (f64, f64))| {
            if at == 0 { format!("M{x:.1} {y:.1}") } else { format!("H{x:.1}V{y:.1}") }
        };
        let path: String =
            points.map(|(seconds, y)| self.point(seconds.max(EARLIEST).log10(), y)).enumerate().map(segment).collect();
        format!(r#"<path d="{path}" fill="none" {style}><title>{}</title></path>"#, escape(tip))
    }
}

pub(super) fn draw(rows: &[Row]) -> String {
    let all = series(rows);
    let longest = rows.iter().map(|row| row.seconds).fold(10.0 * EARLIEST, f64::max);
    let deepest = rows.iter().map(|row| row.frames).fold(1, usize::max);
    let time = Axis::logarithmic("time (s)", EARLIEST, longest);
    let solved = Panel {
        left: 70.0,
        x: &time,
        y: Axis::linear("problems solved", all.iter().map(|own| own.rows.len()).fold(1, usize::max)),
    };
    let depth = Panel { left: 490.0, x: &time, y: Axis::logarithmic("frames cleared", 1.0, deepest as f64) };
    let mut parts = vec![solved.frame("(a) Problems solved"), depth.frame("(b) Depth, one line per circuit")];
    for (at, Series { label, style, rows }) in all.iter().enumerate() {
        let mut times: Vec<f64> = rows.iter().filter(|row| row.word != Word::Unknown).map(|row| row.seconds).collect();
        times.sort_by(f64::total_cmp);
        let counts = times.iter().enumerate().map(|(before, &seconds)| (seconds, (before + 1) as f64));
        let points = [(EARLIEST, 0.0)].into_iter().chain(counts).chain([(longest, times.len() as f64)]);
        let bold = format!(r#"{style} stroke-width="2""#);
        parts.push(solved.steps(points, &bold, label));
        let thin = format!(r#"{style} stroke-width="{}" opacity="0.85""#, if rows.len() > 4 { 1.0 } else { 1.6 });
        for row in rows.iter().filter(|row| row.frames > 0) {
            let points = row.curve.iter().map(|&(seconds, frames)| (seconds, (frames.max(1) as f64).log10()));
            parts.push(depth.steps(points, &thin, &format!("{}: {label}", row.file)));
        }
        let (x, y) = (70.0 + 250.0 * (at % 3) as f64, legend_line(at / 3));
        parts.push(format!(r#"<path d="M{x} {}h32" {bold}/>{}"#, y - 4.0, text(x + 40.0, y, "start", &escape(label))));
    }
    let height = legend_line(all.len().div_ceil(3)) - 4.0;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif" font-size="13">
<rect width="100%" height="100%" fill="white"/>
{}
</svg>
"#,
        parts.join("\n")
    )
}

fn series(rows: &[Row]) -> Vec<Series<'_>> {
    let mut all: Vec<Series> = Vec::new();
    for row in rows {
        let label = format!("{}, {}", row.backend.rsplit('/').next().unwrap_or_default(), row.reduce);
        match all.iter_mut().find(|own| (&own.rows[0].backend, &own.rows[0].reduce) == (&row.backend, &row.reduce)) {
            Some(own) => own.rows.push(row),
            None => {
                let (colour, dashes) = (COLOURS[all.len() % COLOURS.len()], DASHES[all.len() % DASHES.len()]);
                all.push(Series {
                    label,
                    style: format!(r#"stroke="{colour}" stroke-dasharray="{dashes}""#),
                    rows: vec![row],
                });
            }
        }
    }
    all
}

fn legend_line(line: usize) -> f64 {
    TOP + PANEL.1 + 66.0 + 20.0 * line as f64
}

fn text(x: f64, y: f64, anchor: &str, markup: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{markup}</text>"#)
}

fn escape(name: &str) -> String {
    printable(name)
        .replace(['\u{fffe}', '\u{ffff}'], "?")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
