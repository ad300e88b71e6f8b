//! Writing a canvas as one page of PDF. Text stays text, in a subset of the embedded font.

use std::io::Write;
use std::iter::repeat_n;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::{Canvas, DASHES, Image, Item, Paint, Path, Pixel, Step, Text, font};
use crate::Colour;

const FONT: Name<'static> = Name(b"F");
/// The six letters mark a subset.
const FONT_NAME: Name<'static> = Name(b"SEISMO+DejaVuSans");
const IDENTITY: SystemInfo<'static> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// The length of the handles that make a cubic curve a quarter of a unit circle.
const HANDLE: f32 = 0.552_284_8;

/// Readers blur an enlarged image, so coarse cells are repeated to stay square.
const REPEATS: usize = 5;

/// The file, with `scale` points (72 to the inch) to each pixel of the canvas.
pub(crate) fn write(canvas: &Canvas, (width, height): Pixel, scale: f64) -> Result<Vec<u8>, String> {
    let [width, height, scale] = [width * scale, height * scale, scale].map(|value| value as f32);
    let mut drawing =
        Drawing { content: Content::new(), characters: vec![' '], opacities: Vec::new(), images: Vec::new() };
    drawing.content.transform([scale, 0.0, 0.0, -scale, 0.0, height]).set_line_join(LineJoinStyle::RoundJoin);
    drawing.add(canvas);

    let mut file = File { pdf: Pdf::new(), next: Ref::new(1) };
    let [catalogue, pages, page_id] = [(); 3].map(|()| file.next.bump());
    let font = file.font(&drawing.characters)?;
    let content = file.stream(&drawing.content.finish());
    let images = Vec::from_iter(drawing.images.iter().map(|&(image, repeats)| file.image(image, repeats)));
    let opacities: Vec<Ref> = drawing.opacities.iter().map(|&pair| file.opacities(pair)).collect();

    file.pdf.catalog(catalogue).pages(pages);
    file.pdf.pages(pages).kids([page_id]).count(1);
    let mut page = file.pdf.page(page_id);
    page.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(content);
    let mut resources = page.resources();
    resources.fonts().pair(FONT, font);
    for (kind, ids) in [(Name(b"XObject"), images), (Name(b"ExtGState"), opacities)] {
        let mut names = resources.insert(kind).dict();
        for (index, id) in ids.into_iter().enumerate() {
            names.pair(Name(resource(index).as_bytes()), id);
        }
    }
    resources.finish();
    page.finish();
    Ok(file.pdf.finish())
}

/// The page's content, and what it refers to by position in these lists.
struct Drawing<'a> {
    content: Content,
    characters: Vec<char>,
    /// Of fills and of strokes.
    opacities: Vec<[f32; 2]>,
    /// Each with the number of times that its cells are repeated.
    images: Vec<(&'a Image, usize)>,
}

impl<'a> Drawing<'a> {
    fn add(&mut self, canvas: &'a Canvas) {
        for item in &canvas.0 {
            self.content.save_state();
            match item {
                Item::Path(path, paint) => self.add_path(path, paint),
                Item::Text(text) => self.add_text(text),
                Item::Image(image, (width, height)) => {
                    let (width, height) = (*width as f32, *height as f32);
                    self.content.transform([width, 0.0, 0.0, -height, 0.0, height]);
                    self.content.x_object(Name(resource(self.images.len()).as_bytes()));
                    self.images.push((image, if image.is_fine(width.into()) { 1 } else { REPEATS }));
                }
                Item::Moved((x, y), inner) => {
                    self.content.transform([1.0, 0.0, 0.0, 1.0, *x as f32, *y as f32]);
                    self.add(inner);
                }
                Item::Clipped((width, height), inner) => {
                    self.content.rect(0.0, 0.0, *width as f32, *height as f32).clip_nonzero().end_path();
                    self.add(inner);
                }
            }
            self.content.restore_state();
        }
    }

    fn add_path(&mut self, path: &Path, paint: &Paint) {
        let content = &mut self.content;
        let inks = [paint.fill, paint.stroke.map(|stroke| stroke.0)];
        let opacities = inks.map(|ink| ink.map_or(1.0, |ink| ink.1 as f32));
        if opacities != [1.0; 2] {
            content.set_parameters(Name(resource(position(&mut self.opacities, opacities)).as_bytes()));
        }
        if let Some((colour, _)) = paint.fill {
            let [red, green, blue] = shares(colour);
            content.set_fill_rgb(red, green, blue);
        }
        if let Some(((colour, _), width)) = paint.stroke {
            let [red, green, blue] = shares(colour);
            content.set_stroke_rgb(red, green, blue).set_line_width(width as f32);
        }
        if paint.dashed {
            content.set_dash_pattern(DASHES, 0.0);
        }
        if path.has_dots() {
            content.set_line_cap(LineCapStyle::RoundCap);
        }
        for &step in &path.0 {
            match step {
                Step::Move((x, y)) => content.move_to(x as f32, y as f32),
                Step::Line((x, y)) => content.line_to(x as f32, y as f32),
                Step::Close => content.close_path(),
                Step::Dot((x, y)) => content.move_to(x as f32, y as f32).line_to(x as f32, y as f32),
                Step::Circle((x, y), radius) => circle(content, x as f32, y as f32, radius as f32),
            };
        }
        match inks {
            [Some(_), Some(_)] => content.fill_nonzero_and_stroke(),
            [Some(_), None] => content.fill_nonzero(),
            [None, Some(_)] => content.stroke(),
            [None, None] => content.end_path(),
        };
    }

    /// Each character has a code of its own, so even one that the font lacks can be searched for and copied.
    fn add_text(&mut self, text: &Text) {
        let code = |character| (position(&mut self.characters, character) as u16).to_be_bytes();
        let codes: Vec<u8> = text.text.chars().flat_map(code).collect();
        let [red, green, blue] = shares(text.colour);
        self.content.set_fill_rgb(red, green, blue).begin_text().set_font(FONT, text.size as f32);
        self.content.set_text_matrix(text.matrix()).show(Str(&codes)).end_text();
    }
}

struct File {
    pdf: Pdf,
    next: Ref,
}

impl File {
    fn stream(&mut self, bytes: &[u8]) -> Ref {
        let id = self.next.bump();
        self.pdf.stream(id, &deflate(bytes)).filter(Filter::FlateDecode);
        id
    }

    fn opacities(&mut self, [fill, stroke]: [f32; 2]) -> Ref {
        let id = self.next.bump();
        self.pdf.ext_graphics(id).non_stroking_alpha(fill).stroking_alpha(stroke);
        id
    }

    fn image(&mut self, image: &Image, repeats: usize) -> Ref {
        let widened = |row: &[u8]| Vec::from_iter(row.iter().flat_map(|&cell| repeat_n(cell, repeats)));
        let rows = Vec::from_iter(image.cells.chunks(image.columns).map(|row| widened(row).repeat(repeats)));
        let (id, cells) = (self.next.bump(), deflate(&rows.concat()));
        let [width, height] = [image.columns, image.rows()].map(|cells| (repeats * cells) as i32);
        let mut object = self.pdf.image_xobject(id, &cells);
        object.filter(Filter::FlateDecode);
        object.width(width).height(height).bits_per_component(8);
        let last_colour = image.palette.len() as i32 - 1;
        object.color_space().indexed(Name(b"DeviceRGB"), last_colour, &image.palette_bytes());
        object.color_mask([0, 0]);
        id
    }

    /// A font in which the code of each of `characters` is its position.
    fn font(&mut self, characters: &[char]) -> Result<Ref, String> {
        let mut kept = GlyphRemapper::new();
        let glyphs: Vec<u8> =
            characters.iter().flat_map(|&c| kept.remap(font::glyph(c).0).to_be_bytes()).collect();
        let subset =
            subsetter::subset(dejavu::sans::regular(), 0, &kept).map_err(|error| error.to_string())?;
        let mut meanings = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        (0..=u16::MAX).zip(characters).for_each(|(code, &character)| meanings.pair(code, character));
        let (glyphs, meanings) = (self.stream(&glyphs), self.stream(&meanings.finish()));

        let [id, descendant, descriptor, outlines] = [(); 4].map(|()| self.next.bump());
        let length = subset.len() as i32;
        self.pdf
            .stream(outlines, &deflate(&subset))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), length);
        self.pdf
            .type0_font(id)
            .base_font(FONT_NAME)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(meanings);
        self.pdf
            .cid_font(descendant)
            .subtype(CidFontType::Type2)
            .base_font(FONT_NAME)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(glyphs)
            .widths()
            .consecutive(0, characters.iter().map(|&character| 1000.0 * font::advance(character) as f32));

        let thousandths = |units: i16| 1000.0 * f32::from(units) / f32::from(font::FACE.units_per_em());
        let bounds = font::FACE.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(thousandths);
        self.pdf
            .font_descriptor(descriptor)
            .name(FONT_NAME)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(thousandths(font::FACE.ascender()))
            .descent(thousandths(font::FACE.descender()))
            // The format demands these two, which readers use only to stand in for a font that is missing.
            .cap_height(729.0)
            .stem_v(90.0)
            .font_file2(outlines);
        Ok(id)
    }
}

fn circle(content: &mut Content, x: f32, y: f32, radius: f32) -> &mut Content {
    let short = |value: f32| (100.0 * value).round() / 100.0;
    let at = |(u, v): (f32, f32)| (short(x + radius * u), short(y + radius * v));
    let start = at((1.0, 0.0));
    content.move_to(start.0, start.1);
    for (u, v) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
        let [a, b, end] =
            [(u - HANDLE * v, v + HANDLE * u), (HANDLE * u - v, HANDLE * v + u), (-v, u)].map(at);
        content.cubic_to(a.0, a.1, b.0, b.1, end.0, end.1);
    }
    content.close_path()
}

/// Where `value` stands in `list`, which it joins if it is new.
fn position<T: PartialEq>(list: &mut Vec<T>, value: T) -> usize {
    list.iter().position(|known| *known == value).unwrap_or_else(|| {
        list.push(value);
        list.len() - 1
    })
}

fn resource(index: usize) -> String {
    format!("R{index}")
}

fn shares(colour: Colour) -> [f32; 3] {
    colour.channels().map(|channel| f32::from(channel) / 255.0)
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(4));
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}
