//! Turns a canvas into SVG, with axes and a legend.

use std::error::Error;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::{Canvas, Kind, Pixels};

const TOP: i32 = 16;
const BOTTOM: i32 = 56;
/// Enough for one character of a label.
const LETTER: i32 = 8;
const INK: RGBColor = RGBColor(40, 40, 40);
const GRID: RGBColor = RGBColor(228, 228, 228);

/// The colours can be told apart with any common kind of colour blindness.
fn look(kind: Kind) -> (&'static str, RGBColor) {
    match kind {
        Kind::Pending => ("pending", RGBColor(190, 190, 190)),
        Kind::Inner => ("inner", RGBColor(134, 197, 236)),
        Kind::Edge => ("on the edge", RGBColor(213, 94, 0)),
        Kind::Unknown => ("unknown", RGBColor(204, 121, 167)),
        Kind::Boundary => ("boundary", RGBColor(230, 159, 0)),
        Kind::Exists => ("exists", RGBColor(0, 158, 115)),
        Kind::Unique => ("unique", RGBColor(0, 84, 147)),
    }
}

pub fn svg(canvas: &Canvas) -> Result<String, Box<dyn Error>> {
    let [width, height] = canvas.size.map(|pixels| pixels as i32);
    let longest = |texts: &mut dyn Iterator<Item = &String>| {
        LETTER * texts.map(|text| text.chars().count() as i32).max().unwrap_or(0)
    };
    let upward = canvas.axes[1].ticks(height as usize / 45);
    let label_width = longest(&mut canvas.axes[0].ticks(10).iter().map(|tick| &tick.1));
    let across = canvas.axes[0].ticks((width / (label_width + 16).max(45)).max(2) as usize);
    let left = 44 + longest(&mut upward.iter().map(|tick| &tick.1));
    let count = |kind: Kind| canvas.layers[kind as usize].count;
    let kinds = Kind::ALL.into_iter().rev().filter(|&kind| count(kind) > 0);
    let legend: Vec<_> =
        kinds.map(|kind| (kind, format!("{} ({})", look(kind).0, count(kind)))).collect();
    let legend_width = 48 + longest(&mut legend.iter().map(|entry| &entry.1)).max(10 * LETTER);

    let mut text = String::new();
    let size = ((left + width + legend_width) as u32, (TOP + height + BOTTOM) as u32);
    let page = SVGBackend::with_string(&mut text, size).into_drawing_area();
    page.fill(&WHITE)?;
    let at = |x: i32, y: i32| (left + x, TOP + height - y);
    let corners = |[[x0, x1], [y0, y1]]: Pixels| [at(x0, y1), at(x1, y0)];
    let font = |h, v| ("sans-serif", 16).into_font().color(&INK).pos(Pos::new(h, v));

    for (place, label) in across {
        let x = (place * f64::from(width)).round() as i32;
        page.draw(&PathElement::new([at(x, 0), at(x, height)], GRID))?;
        page.draw(&PathElement::new([at(x, 0), at(x, -5)], INK))?;
        page.draw_text(&label, &font(HPos::Center, VPos::Top), at(x, -9))?;
    }
    for (place, label) in upward {
        let y = (place * f64::from(height)).round() as i32;
        page.draw(&PathElement::new([at(0, y), at(width, y)], GRID))?;
        page.draw(&PathElement::new([at(0, y), at(-5, y)], INK))?;
        page.draw_text(&label, &font(HPos::Right, VPos::Center), at(-9, y))?;
    }
    let centred = font(HPos::Center, VPos::Center);
    page.draw_text(&canvas.axes[0].name, &centred, at(width / 2, -40))?;
    let turned = centred.transform(FontTransform::Rotate270);
    page.draw_text(&canvas.axes[1].name, &turned, (16, TOP + height / 2))?;

    for (kind, pixels) in canvas.patches() {
        page.draw(&Rectangle::new(corners(pixels), look(kind).1.filled()))?;
    }
    for kind in Kind::ALL {
        for [[x0, x1], [y0, y1]] in canvas.outlines(kind) {
            // Neighbours then share one line, though each was rounded outward.
            let outline = corners([[x0, x1 - 1], [y0, y1 - 1]]);
            page.draw(&Rectangle::new(outline, INK.mix(0.2)))?;
        }
        for [x, y] in canvas.markers(kind) {
            page.draw(&Circle::new(at(x, y), 4, look(kind).1.filled()))?;
        }
    }
    page.draw(&Rectangle::new(corners([[0, width], [0, height]]), INK))?;

    let beside = font(HPos::Left, VPos::Center);
    for (row, (kind, label)) in (0..).zip(&legend) {
        let y = height - 10 - 22 * row;
        let swatch = corners([[width + 16, width + 28], [y - 6, y + 6]]);
        page.draw(&Rectangle::new(swatch, look(*kind).1.filled()))?;
        page.draw_text(label, &beside, at(width + 35, y))?;
    }
    if legend.is_empty() {
        page.draw_text("no solution", &beside, at(width + 16, height - 10))?;
    }
    page.present()?;
    drop(page);
    // Smoothing would show seams between the patches at most magnifications.
    Ok(text.replacen(
        '>',
        "><!-- solver plot, format 1 --><style>rect{shape-rendering:crispEdges}</style>",
        1,
    ))
}
