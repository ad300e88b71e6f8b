//! Writing SVG. All text passes through here, and is escaped.

use std::fmt::{self, Display, Formatter};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Anchor, BASELINE, Canvas, DASHES, Item, Paint, Pixel, Step, Text, font, png, round};

/// The document, which can also stand inline in HTML.
pub(crate) fn write(canvas: &Canvas, (width, height): Pixel) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="{}, Verdana, sans-serif" stroke-linejoin="round">
<rect width="100%" height="100%" fill="white"/>
{}</svg>
"#,
        font::FAMILY,
        Markup(canvas),
    )
}

struct Markup<'a>(&'a Canvas);

impl Display for Markup<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.0.iter().try_for_each(|item| match item {
            Item::Path(path, paint) => {
                f.write_str(r#"<path d=""#)?;
                path.0.iter().try_for_each(|&step| write_step(f, step))?;
                f.write_str("\"")?;
                write_paint(f, *paint)?;
                f.write_str(if path.has_dots() { " stroke-linecap=\"round\"/>\n" } else { "/>\n" })
            }
            Item::Text(text) => write_text(f, text),
            Item::Image(image, (width, height)) => {
                let look = if image.is_fine(*width) { "" } else { r#" style="image-rendering:pixelated""# };
                // Encoding into memory fails only for an image without cells.
                let data = BASE64_STANDARD.encode(png::encode_image(image).unwrap_or_default());
                writeln!(
                    f,
                    r#"<image width="{width:.1}" height="{height:.1}" preserveAspectRatio="none"{look} xlink:href="data:image/png;base64,{data}"/>"#
                )
            }
            Item::Moved((x, y), inner) => writeln!(f, "<g transform=\"translate({x} {y})\">\n{}</g>", Markup(inner)),
            // A nested document cuts off what lies outside it, with no id to clash on a page of figures.
            Item::Clipped((width, height), inner) => {
                writeln!(f, "<svg width=\"{width:.1}\" height=\"{height:.1}\">\n{}</svg>", Markup(inner))
            }
        })
    }
}

fn write_step(f: &mut Formatter<'_>, step: Step) -> fmt::Result {
    match step {
        Step::Move((x, y)) => write!(f, "M{x} {y}"),
        Step::Line((x, y)) => write!(f, "L{x} {y}"),
        Step::Close => f.write_str("Z"),
        Step::Dot((x, y)) => write!(f, "M{x} {y}h0"),
        Step::Circle((x, y), r) => {
            let (left, d) = (round(x - r), 2.0 * r);
            write!(f, "M{left} {y}a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0 -{d} 0Z")
        }
    }
}

fn write_paint(f: &mut Formatter<'_>, Paint { fill, stroke, dashed }: Paint) -> fmt::Result {
    let inks = [("fill", fill), ("stroke", stroke.map(|stroke| stroke.0))];
    for (name, (colour, opacity)) in inks.into_iter().filter_map(|(name, ink)| Some((name, ink?))) {
        write!(f, r#" {name}="{colour}""#)?;
        if opacity < 1.0 {
            write!(f, r#" {name}-opacity="{opacity}""#)?;
        }
    }
    if fill.is_none() {
        f.write_str(r#" fill="none""#)?;
    }
    if let Some((_, width)) = stroke {
        write!(f, r#" stroke-width="{width}""#)?;
    }
    if dashed {
        write!(f, r#" stroke-dasharray="{} {}""#, DASHES[0], DASHES[1])?;
    }
    Ok(())
}

fn write_text(f: &mut Formatter<'_>, Text { at: (x, y), text, size, anchor, colour }: &Text) -> fmt::Result {
    let (anchor, turn) = match anchor {
        Anchor::Start => ("start", ""),
        Anchor::Middle => ("middle", ""),
        Anchor::End => ("end", ""),
        Anchor::Upright => ("middle", " rotate(-90)"),
    };
    write!(f, r#"<text transform="translate({x} {y}){turn}" y="{:.1}""#, BASELINE * size)?;
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    writeln!(f, r#" font-size="{size}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#)
}
