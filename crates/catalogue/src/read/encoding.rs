//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

/// Far more than the detector needs.
const EVIDENCE_BYTES: usize = 1 << 20;

/// The text of a file, its encoding, and whether that had to be guessed. A byte-order mark outranks `stated`.
pub(super) fn decode(bytes: Vec<u8>, stated: Option<&'static Encoding>) -> (String, &'static Encoding, bool) {
    let stated = Encoding::for_bom(&bytes).map(|found| found.0).or(stated);
    let (first_odd, bytes) = match String::from_utf8(bytes) {
        Ok(mut text) if stated.is_none_or(|stated| stated == UTF_8) => {
            text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
            return (with_line_feeds(text), UTF_8, false);
        }
        Ok(text) => (0, text.into_bytes()),
        Err(error) => (error.utf8_error().valid_up_to(), error.into_bytes()),
    };
    let encoding = stated.unwrap_or_else(|| {
        let start = memchr::memrchr(b'\n', &bytes[..first_odd]).unwrap_or(0);
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&bytes[start..bytes.len().min(first_odd + EVIDENCE_BYTES)], false);
        detector.guess(None, Utf8Detection::Deny)
    });
    (with_line_feeds(encoding.decode(&bytes).0.into_owned()), encoding, stated.is_none())
}

/// Old Macintosh programs end lines with a carriage return alone.
pub(super) fn has_macintosh_ends(text: &[u8]) -> bool {
    let first_end = memchr::memchr2(b'\r', b'\n', text).map_or(&[][..], |end| &text[end..]);
    first_end.starts_with(b"\r") && first_end.iter().find(|&&byte| byte != b'\r') != Some(&b'\n')
}

fn with_line_feeds(text: String) -> String {
    if has_macintosh_ends(text.as_bytes()) { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// The code page that an XML declaration names, if it is not Unicode.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = value.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?;
    Encoding::for_label_no_replacement(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}
