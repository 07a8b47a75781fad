//! Paves the workspace of a robot arm with two links, each of whose joints has limits.

use std::path::PathBuf;

use clap::Parser;
use plotters::prelude::*;
use solver::prelude::*;
use solver::{Answer, Options, Proof};
use solver_examples::drawing::{Drawn, FINE, INK, font, svg};

const UPPER_ARM: f64 = 1.0;
const FOREARM: f64 = 0.75;
/// The limits of the joints, in radians.
const SHOULDER: [f64; 2] = [0.125, 2.0];
const ELBOW: [f64; 2] = [0.25, 2.5];

/// Finds the points that the hand of a robot arm can reach, and bounds their area.
#[derive(Parser)]
struct Arguments {
    /// Draw the workspace to OUT, as SVG
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// The size of the boxes along the edge
    #[arg(long, default_value_t = 0.01, value_parser = precision)]
    precision: f64,
}

fn precision(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|size| (1e-4..=1.0).contains(size))
        .ok_or("give a number from 1e-4 to 1")
}

fn main() -> Drawn {
    let arguments = Arguments::parse();
    let mut model = Model::new();
    let x = model.var("x", -2.0..=2.0);
    let y = model.var("y", 0.0..=2.0);
    model.add(constraint! {
        exists shoulder in [SHOULDER[0], SHOULDER[1]], elbow in [ELBOW[0], ELBOW[1]] {
            x = UPPER_ARM*cos(shoulder) + FOREARM*cos(shoulder + elbow);
            y = UPPER_ARM*sin(shoulder) + FOREARM*sin(shoulder + elbow);
        }
    });

    let answer = model.solve_with(&Options::new().precision(arguments.precision))?;
    let inner = answer.solutions().iter().filter(|found| found.proof() == Proof::Inner).count();
    println!(
        "{inner} boxes are wholly within reach, and {} lie on the edge.",
        answer.solutions().len() - inner
    );
    println!("The area is proved to lie in {:.4}.", answer.volume());
    let area =
        UPPER_ARM * FOREARM * (SHOULDER[1] - SHOULDER[0]) * (ELBOW[0].cos() - ELBOW[1].cos());
    println!("Integrating over the joints gives {area:.4}.");
    if !answer.volume().contains(area) {
        return Err("the two areas disagree".into());
    }
    if let Some(path) = arguments.svg {
        let picture = svg((760, 440), |page| draw(page, &answer, x, y))?;
        std::fs::write(&path, picture)
            .map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
    }
    Ok(())
}

fn draw(page: &solver_examples::drawing::Page<'_>, answer: &Answer, x: Var, y: Var) -> Drawn {
    let mut chart = ChartBuilder::on(page)
        .margin(10 * FINE)
        .x_label_area_size(50 * FINE)
        .y_label_area_size(60 * FINE)
        .build_cartesian_2d(-1.6..2.08, -0.1..1.9)?;
    let line = INK.stroke_width(FINE as u32);
    chart
        .configure_mesh()
        .disable_mesh()
        .axis_style(line)
        .set_all_tick_mark_size(4 * FINE)
        .label_style(font())
        .x_desc("x")
        .y_desc("y")
        .y_labels(5)
        .draw()?;
    let kinds = [
        (true, "within reach", RGBColor(134, 197, 236)),
        (false, "on the edge", RGBColor(213, 94, 0)),
    ];
    for (inner, name, colour) in kinds {
        let boxes =
            answer.solutions().iter().filter(|found| (found.proof() == Proof::Inner) == inner);
        let corners =
            boxes.map(|found| [(found[x].lo(), found[y].lo()), (found[x].hi(), found[y].hi())]);
        let swatch = move |(x, y)| {
            Rectangle::new([(x, y - 6 * FINE), (x + 12 * FINE, y + 6 * FINE)], colour.filled())
        };
        chart
            .draw_series(corners.clone().map(|c| Rectangle::new(c, colour.filled())))?
            .label(name)
            .legend(swatch);
        let outlines = corners.filter(|_| inner).map(|[(x0, y0), (x1, y1)]| {
            let path = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)];
            PathElement::new(path, RGBColor(60, 120, 165).stroke_width(FINE as u32 / 2))
        });
        chart.draw_series(outlines)?;
    }

    let (shoulder, elbow) = (0.6_f64, 1.2);
    let bend = (UPPER_ARM * shoulder.cos(), UPPER_ARM * shoulder.sin());
    let hand =
        (bend.0 + FOREARM * (shoulder + elbow).cos(), bend.1 + FOREARM * (shoulder + elbow).sin());
    let arm = [(0.0, 0.0), bend, hand];
    chart.draw_series([PathElement::new(arm, INK.stroke_width(5 * FINE as u32))])?;
    chart.draw_series(arm.map(|joint| Circle::new(joint, 7 * FINE, INK.filled())))?;
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).legend_area_size(20 * FINE).label_font(font());
    Ok(legend.draw()?)
}
