//! The elements of an XML file, one at a time and within limits.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event as Token;
use quick_xml::events::attributes::Attributes;
use seismetry_numeric::Message;

use crate::Error;
use crate::read::Job;
use crate::read::text::LONGEST_LINE;

const DEEPEST_NESTING: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Open,
    Close,
}

pub(super) struct Elements<'a> {
    job: &'a Job<'a>,
    xml: quick_xml::Reader<Metered<BufReader<Box<dyn Read + 'a>>>>,
    buffer: Vec<u8>,
    /// The names of the open elements, each after `/`, or after `:` if its prefix is not the one that is minded.
    path: String,
    /// The length of the path before each open element.
    open: Vec<usize>,
    own_prefix: Option<String>,
    /// The last start tag, and the length of its name.
    tag: (String, usize),
    text: String,
    has_closed: bool,
}

impl<'a> Elements<'a> {
    /// Reads up to the start of the first element.
    pub(super) fn at_root(job: &'a Job<'a>, input: Box<dyn Read + 'a>) -> Result<Self, Error> {
        let inner = BufReader::with_capacity(1 << 16, input);
        let mut xml = quick_xml::Reader::from_reader(Metered { inner, line: 1, bytes: 0, token_start: 0 });
        xml.config_mut().expand_empty_elements = true;
        let (buffer, path, open, tag, text) = Default::default();
        let mut elements =
            Self { job, xml, buffer, path, open, own_prefix: None, tag, text, has_closed: false };
        elements.next()?.ok_or_else(|| elements.fault(CUT_SHORT))?;
        Ok(elements)
    }

    /// Moves to the start of the next element of this name, and says whether there is one.
    pub(super) fn move_to(&mut self, name: &str) -> Result<bool, Error> {
        while let Some(step) = self.next()? {
            if step == Step::Open && self.name() == name {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next start or end of an element. There is none at the end of the file.
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Step>, Error> {
        if std::mem::take(&mut self.has_closed) {
            self.path.truncate(self.open.pop().unwrap_or_default());
        }
        self.text.clear();
        while self.text.len() <= LONGEST_LINE {
            self.buffer.clear();
            self.xml.get_mut().token_start = self.xml.get_ref().bytes;
            match self.xml.read_event_into(&mut self.buffer) {
                Ok(Token::Start(_)) if self.open.len() == DEEPEST_NESTING => {
                    let cause = format!("elements nest more than {DEEPEST_NESTING} deep, which is the limit");
                    return Err(self.fault(cause));
                }
                Ok(Token::Start(element)) => {
                    let whole_name = element.name().0;
                    let (prefix, name) = whole_name.rsplit_once(':').unwrap_or(("", whole_name));
                    self.open.push(self.path.len());
                    let is_own = self.own_prefix.as_ref().is_none_or(|own| own == prefix);
                    self.path.push(if is_own { '/' } else { ':' });
                    self.path.push_str(name);
                    self.tag.0.clear();
                    self.tag.0.push_str(&element);
                    self.tag.1 = whole_name.len();
                    return Ok(Some(Step::Open));
                }
                Ok(Token::End(_)) => {
                    self.has_closed = true;
                    return Ok(Some(Step::Close));
                }
                Ok(Token::Text(part)) => self.text.push_str(&part),
                Ok(Token::CData(part)) => self.text.push_str(&part),
                // Entities that a file defines for itself are never expanded.
                Ok(Token::GeneralRef(name)) => match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                    (Ok(Some(character)), _) => self.text.push(character),
                    (_, Some(entity)) => self.text.push_str(entity),
                    _ => self.text.extend(["&", &name, ";"]),
                },
                Ok(Token::Eof) if self.open.is_empty() => return Ok(None),
                Ok(Token::Eof) => return Err(self.fault(CUT_SHORT)),
                Ok(_) => {}
                Err(cause) => return Err(self.fault(format!("the XML cannot be read: {cause}"))),
            }
        }
        Err(self.fault(TOO_LONG))
    }

    /// Calls `visit` at each step inside the element that has just opened, with the path from that element.
    /// Elements with another prefix than its own are extensions, and follow a `:` in the path.
    pub(super) fn visit_inside(
        &mut self,
        mut visit: impl FnMut(Step, &str, &Self) -> Result<(), String>,
    ) -> Result<(), Error> {
        let start = self.path.len();
        let prefix = self.tag.0[..self.tag.1].rsplit_once(':').map_or("", |(prefix, _)| prefix);
        self.own_prefix = Some(prefix.to_owned());
        while let Some(step) = self.next()?.filter(|_| self.path.len() > start) {
            visit(step, &self.path[start..], self).map_err(|cause| self.fault(cause))?;
        }
        self.own_prefix = None;
        Ok(())
    }

    /// The name of the element that has just opened or closed, without its prefix.
    pub(super) fn name(&self) -> &str {
        self.open.last().map_or("", |&start| &self.path[start + 1..])
    }

    /// The text at the end of the element that has just closed.
    pub(super) fn text(&self) -> &str {
        self.text.trim()
    }

    /// An attribute of the element that opened last, whatever its prefix, or nothing.
    pub(super) fn attribute(&self, name: &str) -> String {
        self.attributes(|key| key == name).next().map(|(_, value)| value).unwrap_or_default()
    }

    /// The wanted attributes of the element that opened last, without their prefixes.
    pub(super) fn attributes(&self, wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = (&str, String)> {
        let mut attributes = Attributes::new(&self.tag.0, self.tag.1);
        attributes.with_checks(false);
        attributes.map_while(Result::ok).filter_map(move |found| {
            let name = found.key.0.rsplit(':').next().filter(|name| wanted(name))?;
            let value = found.normalized_value(XmlVersion::default()).unwrap_or(found.value);
            (!found.key.0.starts_with("xmlns")).then(|| (name, value.trim().to_owned()))
        })
    }

    pub(super) fn line(&self) -> usize {
        self.xml.get_ref().line
    }

    pub(super) fn fault(&self, cause: impl Into<Message>) -> Error {
        self.job.fault(Some(self.line()), cause)
    }
}

const CUT_SHORT: &str = "the file ends before its XML does";
const TOO_LONG: &str = "a tag or a text is longer than 1 MiB, which is the limit";

/// Counts the lines that the parser takes, and stops it inside a token that is too long.
struct Metered<R> {
    inner: R,
    line: usize,
    bytes: usize,
    token_start: usize,
}

impl<R: BufRead> BufRead for Metered<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.bytes - self.token_start > LONGEST_LINE {
            return Err(io::Error::other(TOO_LONG));
        }
        self.inner.fill_buf()
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        // The buffer still holds what is being taken, so this reads nothing.
        if count > 0
            && let Ok(buffer) = self.inner.fill_buf()
        {
            self.line += buffer.iter().take(count).filter(|&&byte| byte == b'\n').count();
        }
        self.bytes += count;
        self.inner.consume(count);
    }
}

impl<R: BufRead> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}
