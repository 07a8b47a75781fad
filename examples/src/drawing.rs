//! What the examples' pictures share.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Coordinates are whole numbers, so a page has this many of them to a pixel.
pub const FINE: i32 = 8;
/// The colour of lines and text.
pub const INK: RGBColor = RGBColor(40, 40, 40);

/// The outcome of drawing.
pub type Drawn<T = ()> = Result<T, Box<dyn std::error::Error>>;
/// What is drawn on.
pub type Page<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// The SVG text of a white page of this many pixels, once `draw` has drawn on it.
///
/// # Errors
/// Those of `draw`.
pub fn svg((width, height): (i32, i32), draw: impl FnOnce(&Page<'_>) -> Drawn) -> Drawn<String> {
    let mut text = String::new();
    let size = ((FINE * width) as u32, (FINE * height) as u32);
    let page = SVGBackend::with_string(&mut text, size).into_drawing_area();
    page.fill(&WHITE)?;
    draw(&page)?;
    page.present()?;
    drop(page);
    let fine = format!(r#"width="{}" height="{}""#, size.0, size.1);
    let pixels = format!(
        r#"width="{width}" height="{height}" stroke-linejoin="round" stroke-linecap="round""#
    );
    Ok(text.replacen(&fine, &pixels, 1))
}

/// The style of all text.
pub fn font() -> TextStyle<'static> {
    ("sans-serif", 18 * FINE).into_font().color(&INK)
}

/// Writes `text` centred on a pixel.
///
/// # Errors
/// If the drawing library fails.
pub fn label(page: &Page<'_>, text: &str, (x, y): (i32, i32)) -> Drawn {
    Ok(page.draw_text(
        text,
        &font().pos(Pos::new(HPos::Center, VPos::Center)),
        (FINE * x, FINE * y),
    )?)
}
