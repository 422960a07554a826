//! Streams XML by local names. Writers choose their own prefixes, so those are passed over.

use std::borrow::Cow;
use std::io::BufRead;
use std::str::FromStr;

use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::Event;

use super::damaged;
use crate::input::formats::ReadError;

pub struct Xml<R> {
    reader: quick_xml::Reader<R>,
    buffer: Vec<u8>,
    /// How many elements are open.
    depth: usize,
}

/// A tag or a piece of text.
pub struct Node<'a>(Event<'a>);

/// What a [`Node`] is, in a form fit for `match`.
#[derive(Debug, PartialEq)]
pub enum Mark<'a> {
    Open(&'a str),
    Close(&'a str),
    Other,
}

impl<R: BufRead> Xml<R> {
    pub fn new(input: R) -> Xml<R> {
        let mut reader = quick_xml::Reader::from_reader(input);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        Xml { reader, buffer: Vec::new(), depth: 0 }
    }

    /// The next node. A document that breaks off is an error, since half a sheet would look whole.
    pub fn next(&mut self) -> Result<Option<Node<'_>>, ReadError> {
        self.buffer.clear();
        let event = self.reader.read_event_into(&mut self.buffer).map_err(damaged)?;
        match event {
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => return Err(damaged("its XML ends early")),
            Event::Eof => return Ok(None),
            _ => {}
        }
        Ok(Some(Node(event)))
    }

    /// How many elements are open, to be given to [`Xml::next_within`].
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The next node, until the element that opened at this depth has closed.
    pub fn next_within(&mut self, depth: usize) -> Result<Option<Node<'_>>, ReadError> {
        let closes = self.depth <= depth;
        let node = self.next()?;
        Ok(match node {
            Some(Node(Event::End(_))) if closes => None,
            node => node,
        })
    }

    /// All the text in the element that has just opened, up to its end.
    pub fn text(&mut self) -> Result<String, ReadError> {
        let depth = self.depth;
        let mut text = String::new();
        while let Some(node) = self.next_within(depth)? {
            text.push_str(&node.text());
        }
        Ok(text)
    }

    /// Passes over the element that has just opened.
    pub fn skip(&mut self) -> Result<(), ReadError> {
        let depth = self.depth;
        while self.next_within(depth)?.is_some() {}
        Ok(())
    }
}

impl Node<'_> {
    pub fn mark(&self) -> Mark<'_> {
        match &self.0 {
            Event::Start(tag) => Mark::Open(tag.local_name().into_inner()),
            Event::End(tag) => Mark::Close(tag.local_name().into_inner()),
            _ => Mark::Other,
        }
    }

    /// Empty, unless it is a piece of text.
    pub fn text(&self) -> Cow<'_, str> {
        match &self.0 {
            Event::Text(text) => text.xml10_content(),
            Event::CData(text) => text.xml10_content(),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => character.to_string().into(),
                // Exports that are pieced together by hand use HTML's `&nbsp;`.
                _ => resolve_predefined_entity(name).unwrap_or(" ").into(),
            },
            _ => "".into(),
        }
    }

    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        let Event::Start(tag) = &self.0 else { return None };
        let mut attributes = tag.attributes();
        let found = attributes.with_checks(false).flatten().find(|it| it.key.local_name().into_inner() == name)?;
        if !found.value.contains('&') {
            return Some(found.value);
        }
        Some(unescape(&found.value).map_or_else(|_| found.value.to_string(), Cow::into_owned).into())
    }

    pub fn string(&self, name: &str) -> Option<String> {
        self.attribute(name).map(Cow::into_owned)
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Option<T> {
        self.attribute(name)?.trim().parse().ok()
    }

    pub fn is(&self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|found| found == value)
    }

    /// An attribute that is true or false, if it is there.
    pub fn flag(&self, name: &str) -> Option<bool> {
        Some(matches!(self.attribute(name)?.as_ref(), "1" | "true" | "True" | "on"))
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.flag(name) == Some(true)
    }
}

/// The days from the end of 1899, where spreadsheets begin to count, to a date and time in ISO 8601.
pub fn days_of_iso(text: &str) -> Option<f64> {
    let moment: jiff::civil::DateTime = text.trim().trim_end_matches('Z').parse().ok()?;
    let start = jiff::civil::date(1899, 12, 30).at(0, 0, 0, 0);
    Some(moment.duration_since(start).as_secs_f64() / 86_400.0)
}
