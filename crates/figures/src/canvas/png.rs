//! Drawing a canvas in pixels, and writing them as PNG.

use std::io::Write;

use tiny_skia::{
    BlendMode, Color, ColorU8, FillRule, FilterQuality, LineCap, LineJoin, PathBuilder, Pixmap, PixmapPaint,
    Stroke, StrokeDash, Transform,
};

use super::{Canvas, DASHES, Image, Ink, Item, Paint, Path, Pixel, Step, Text, font};

const PAGE_PIXELS_PER_METRE: f32 = 96.0 / 0.0254;
const MOST_PIXELS: f32 = 16e6;

/// The file, with `scale` pixels to each of the canvas's, or fewer if that would be huge.
pub(crate) fn write(canvas: &Canvas, (width, height): Pixel, scale: f32) -> Result<Vec<u8>, String> {
    let (width, height) = (width.round() as f32, height.round() as f32);
    let scale = scale.min((MOST_PIXELS / (width * height)).sqrt());
    let mut pixels = blank(width * scale, height * scale).ok_or("it has no area")?;
    draw(canvas, &mut pixels, Transform::from_scale(scale, scale));
    encode_page(&pixels, scale).map_err(|error| error.to_string())
}

pub(super) fn encode_image(image: &Image) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, image.columns as u32, image.rows() as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(image.palette_bytes());
    encoder.set_trns([0].as_slice());
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&image.cells)?;
    writer.finish()?;
    Ok(bytes)
}

fn blank(width: f32, height: f32) -> Option<Pixmap> {
    let mut pixels = Pixmap::new(width as u32, height as u32)?;
    pixels.fill(Color::WHITE);
    Some(pixels)
}

/// What has no area is passed over, so the steps below return nothing but whether they drew.
fn draw(canvas: &Canvas, pixels: &mut Pixmap, transform: Transform) {
    for item in &canvas.0 {
        match item {
            Item::Path(path, paint) => _ = draw_path(path, paint, pixels, transform),
            Item::Text(text) => _ = draw_text(text, pixels, transform),
            Item::Image(image, corner) => _ = draw_image(image, *corner, pixels, transform),
            Item::Clipped(corner, inner) => _ = draw_clipped(inner, *corner, pixels, transform),
            Item::Moved((x, y), inner) => draw(inner, pixels, transform.pre_translate(*x as f32, *y as f32)),
        }
    }
}

/// Drawing on a sheet of its own is quicker than drawing through a mask.
fn draw_clipped(canvas: &Canvas, corner: Pixel, pixels: &mut Pixmap, transform: Transform) -> Option<()> {
    let (left, top) = (transform.tx.round(), transform.ty.round());
    let mut sheet = blank(corner.0 as f32 * transform.sx + 0.5, corner.1 as f32 * transform.sy + 0.5)?;
    draw(canvas, &mut sheet, transform.post_translate(-left, -top));
    let copy = PixmapPaint { blend_mode: BlendMode::Source, ..PixmapPaint::default() };
    pixels.draw_pixmap(left as i32, top as i32, sheet.as_ref(), &copy, Transform::identity(), None);
    Some(())
}

fn draw_path(path: &Path, paint: &Paint, pixels: &mut Pixmap, transform: Transform) -> Option<()> {
    let mut builder = PathBuilder::new();
    for &step in &path.0 {
        match step {
            Step::Move((x, y)) => builder.move_to(x as f32, y as f32),
            Step::Line((x, y)) => builder.line_to(x as f32, y as f32),
            Step::Close => builder.close(),
            Step::Dot((x, y)) => {
                builder.move_to(x as f32, y as f32);
                builder.line_to(x as f32, y as f32);
            }
            Step::Circle((x, y), radius) => builder.push_circle(x as f32, y as f32, radius as f32),
        }
    }
    let outline = builder.finish()?;
    if let Some(ink) = paint.fill {
        pixels.fill_path(&outline, &brush(ink), FillRule::Winding, transform, None);
    }
    let (ink, width) = paint.stroke?;
    let stroke = Stroke {
        width: width as f32,
        line_cap: if path.has_dots() { LineCap::Round } else { LineCap::Butt },
        line_join: LineJoin::Round,
        dash: paint.dashed.then(|| StrokeDash::new(DASHES.to_vec(), 0.0)).flatten(),
        ..Stroke::default()
    };
    pixels.stroke_path(&outline, &brush(ink), &stroke, transform, None);
    Some(())
}

fn draw_text(text: &Text, pixels: &mut Pixmap, transform: Transform) -> Option<()> {
    let units = f32::from(font::FACE.units_per_em());
    let mut pen = Pen { builder: PathBuilder::new(), left: 0.0 };
    for character in text.text.chars() {
        font::FACE.outline_glyph(font::glyph(character), &mut pen);
        pen.left += units * font::advance(character) as f32;
    }
    let [sx, ky, kx, sy, tx, ty] = text.matrix();
    let scale = text.size as f32 / units;
    let transform = transform.pre_concat(Transform::from_row(sx, ky, kx, sy, tx, ty)).pre_scale(scale, scale);
    pixels.fill_path(&pen.builder.finish()?, &brush((text.colour, 1.0)), FillRule::Winding, transform, None);
    Some(())
}

fn draw_image(image: &Image, corner: Pixel, pixels: &mut Pixmap, transform: Transform) -> Option<()> {
    let mut sheet = Pixmap::new(image.columns as u32, image.rows() as u32)?;
    for (pixel, &cell) in sheet.pixels_mut().iter_mut().zip(&image.cells).filter(|(_, cell)| **cell > 0) {
        let [red, green, blue] = image.palette[usize::from(cell)].channels();
        *pixel = ColorU8::from_rgba(red, green, blue, u8::MAX).premultiply();
    }
    let quality = if image.is_fine(corner.0) { FilterQuality::Bilinear } else { FilterQuality::Nearest };
    let (width, height) = (corner.0 as f32, corner.1 as f32);
    let stretch = transform.pre_scale(width / sheet.width() as f32, height / sheet.height() as f32);
    let paint = PixmapPaint { quality, ..PixmapPaint::default() };
    pixels.draw_pixmap(0, 0, sheet.as_ref(), &paint, stretch, None);
    Some(())
}

fn brush((colour, opacity): Ink) -> tiny_skia::Paint<'static> {
    let [red, green, blue] = colour.channels();
    let mut paint = tiny_skia::Paint::default();
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity).round() as u8);
    paint
}

/// Traces glyphs side by side, in the font's units.
struct Pen {
    builder: PathBuilder,
    left: f32,
}

impl ttf_parser::OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.builder.move_to(self.left + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.builder.line_to(self.left + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.builder.quad_to(self.left + x1, y1, self.left + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.builder.cubic_to(self.left + x1, y1, self.left + x2, y2, self.left + x, y);
    }

    fn close(&mut self) {
        self.builder.close();
    }
}

/// Row by row and without transparency, since the page is white. That spares a copy of the pixels.
fn encode_page(pixels: &Pixmap, scale: f32) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::Up);
    let per_metre = (scale * PAGE_PIXELS_PER_METRE) as u32;
    let dimensions = png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter };
    encoder.set_pixel_dims(Some(dimensions));
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    let mut colours = vec![[0; 3]; pixels.width() as usize];
    for row in pixels.pixels().chunks(colours.len()) {
        for (colour, pixel) in colours.iter_mut().zip(row) {
            *colour = [pixel.red(), pixel.green(), pixel.blue()];
        }
        stream.write_all(colours.as_flattened())?;
    }
    stream.finish()?;
    writer.finish()?;
    Ok(bytes)
}
