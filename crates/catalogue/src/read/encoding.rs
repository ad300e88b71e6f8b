//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
    WINDOWS_1253, WINDOWS_1254,
};

use super::names::meaning;
use crate::Warning;

/// The text of a file, and a warning if its code page had to be guessed.
pub(crate) fn decode(file: &str, mut bytes: Vec<u8>) -> (String, Option<Warning>) {
    let (encoding, mark) = Encoding::for_bom(&bytes)
        .or_else(|| Some((unmarked_utf16(&bytes).or(declared_encoding(&bytes))?, 0)))
        .unwrap_or((UTF_8, 0));
    bytes.drain(..mark);
    let (mut text, guess) = if encoding == UTF_8 {
        String::from_utf8(bytes).map_or_else(|error| decode_legacy(error.as_bytes()), |text| (text, None))
    } else {
        (encoding.decode_without_bom_handling(&bytes).0.into_owned(), None)
    };
    if has_macintosh_ends(text.as_bytes()) {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let advice = "if its text is garbled, save it as UTF-8";
    let message =
        guess.map(|guess| format!("{file} is not UTF-8 and was read as {}; {advice}", guess.name()));
    (text, message.map(|message| Warning::new("legacy_encoding", message)))
}

/// Old Macintosh programs end lines with a carriage return alone.
pub(super) fn has_macintosh_ends(text: &[u8]) -> bool {
    let first_end = memchr::memchr2(b'\r', b'\n', text).map_or(&[][..], |end| &text[end..]);
    first_end.starts_with(b"\r") && first_end.iter().find(|&&byte| byte != b'\r') != Some(&b'\n')
}

/// Decodes line by line, since files that were joined or edited can be UTF-8 in part.
fn decode_legacy(bytes: &[u8]) -> (String, Option<&'static Encoding>) {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let encoding = guess(lines().filter(|line| str::from_utf8(line).is_err()));
    let decoded =
        |line| str::from_utf8(line).map_or_else(|_| encoding.decode_without_bom_handling(line).0, Into::into);
    (lines().map(decoded).collect(), Some(encoding))
}

/// The code page in which the first lines show most known column names, or else that of their statistics.
fn guess<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> &'static Encoding {
    const EVIDENCE_BYTES: usize = 1 << 16;
    const HEADER_LINES: usize = 5;
    let evidence: Vec<u8> = lines.clone().flatten().copied().take(EVIDENCE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&evidence, false);
    // A lone accent or degree sign is too little for statistics, and is most often Western.
    let has_runs = evidence.windows(2).any(|pair| !pair[0].is_ascii() && !pair[1].is_ascii());
    let is_enough = has_runs || evidence.iter().filter(|byte| !byte.is_ascii()).count() > 20;
    let likeliest = if is_enough { detector.guess(None, Utf8Detection::Deny) } else { WINDOWS_1252 };

    let head: Vec<u8> = lines.take(HEADER_LINES).flatten().copied().take(EVIDENCE_BYTES).collect();
    let known_names = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(&head).0;
        let names = text.split([',', ';', '\t', '|', '"', '\r', '\n']);
        names.filter(|name| meaning(name.trim()).is_some()).count()
    };
    // The last of equals wins.
    let others = [WINDOWS_1254, WINDOWS_1253, WINDOWS_1251, EUC_KR, EUC_JP, BIG5, SHIFT_JIS, GBK];
    others.into_iter().chain([likeliest]).max_by_key(known_names).unwrap_or(likeliest)
}

/// The code page that an XML declaration names, if it is not Unicode.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let encoding =
        Encoding::for_label_no_replacement(value.split(|byte| matches!(byte, b'"' | b'\'')).nth(1)?)?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}
