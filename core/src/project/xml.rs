//! The few elements of a large XML document that matter, with their places in its text, so that
//! one can be rewritten and every other byte kept.

use super::error::ProjectError;
use super::marker::{Marker, take_before};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::ops::Range;

/// Far more than the markers and tempo points of any project.
const MOST_ELEMENTS: usize = 2_000_000;
const DEEPEST: usize = 1000;

#[derive(Clone, Debug)]
pub struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    /// From its first `<` to after its last `>`.
    pub span: Range<usize>,
    /// Between its tags; `None` if it has only one.
    pub content: Option<Range<usize>>,
    depth: usize,
    pub children: Vec<Element>,
}

pub struct Outline {
    /// With only those descendants that were asked for.
    pub root: Element,
    /// Without their children.
    pub sought: Vec<Element>,
}

/// Checks the whole document. It keeps the elements along `paths`, which start below the root and
/// in which `*` is any name, and those with a name in `sought`, wherever they are.
pub fn outline(text: &str, paths: &[&str], sought: &[&str]) -> Result<Outline, ProjectError> {
    let body = text.trim_start_matches('\u{feff}');
    let mut reader = Reader::from_str(body);
    let reached = |reader: &Reader<_>| text.len() - body.len() + reader.buffer_position() as usize;
    let (mut open, mut depth, mut count) = (Vec::<Element>::new(), 0, 0);
    let (mut roots, mut found) = (Vec::new(), Vec::new());
    loop {
        let start = reached(&reader);
        let event = reader.read_event().map_err(malformed)?;
        let span = start..reached(&reader);
        if let Event::Start(tag) | Event::Empty(tag) = &event {
            let name = tag.name().0;
            if sought.contains(&name) {
                found.push(Element::new(tag, span.clone(), depth)?);
                count += 1;
            }
            if open.len() == depth && lies_along(paths, &open, name) {
                open.push(Element::new(tag, span.clone(), depth)?);
                count += 1;
            }
            depth += 1;
        }
        match event {
            Event::End(_) | Event::Empty(_) => {
                depth -= 1;
                if let Some(mut element) = open.pop_if(|last| last.depth == depth) {
                    element.content = (element.span != span).then_some(element.span.end..start);
                    element.span.end = span.end;
                    let parent = open.last_mut().map(|parent| &mut parent.children);
                    parent.unwrap_or(&mut roots).push(element);
                }
            }
            Event::Eof if depth > 0 => return Err(ProjectError::damaged("its XML is cut short")),
            Event::Eof => break,
            _ => {}
        }
        if count > MOST_ELEMENTS || depth > DEEPEST {
            return Err(ProjectError::structure(
                "its XML has millions of points, or is nested without end",
            ));
        }
    }
    match <[Element; 1]>::try_from(roots) {
        Ok([root]) => Ok(Outline {
            root,
            sought: found,
        }),
        Err(_) => Err(malformed("it needs exactly one root")),
    }
}

fn lies_along(paths: &[&str], open: &[Element], name: &str) -> bool {
    let Some((_root, parents)) = open.split_first() else {
        return true;
    };
    paths.iter().any(|path| {
        let mut steps = path.split('/');
        let mut names = parents.iter().map(|it| it.name.as_str()).chain([name]);
        names.all(|name| steps.next().is_some_and(|step| step == "*" || step == name))
    })
}

fn malformed(cause: impl std::fmt::Display) -> ProjectError {
    ProjectError::damaged(format!("its XML is malformed ({cause})"))
}

impl Element {
    fn new(tag: &BytesStart, span: Range<usize>, depth: usize) -> Result<Self, ProjectError> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            attributes.push((attribute.key.0.into(), value.map_err(malformed)?.into()));
        }
        Ok(Self {
            name: tag.name().0.into(),
            attributes,
            span,
            content: None,
            depth,
            children: Vec::new(),
        })
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.as_str())
    }

    pub fn number(&self, attribute: &str) -> Result<f64, ProjectError> {
        let number = self
            .attribute(attribute)
            .and_then(|text| text.trim().parse::<f64>().ok());
        number.filter(|it| it.is_finite()).ok_or_else(|| {
            ProjectError::structure(format!("<{}> has no number as its {attribute}", self.name))
        })
    }

    /// The first descendant at a path such as `Mixer/Tempo`.
    pub fn find(&self, path: &str) -> Option<&Self> {
        path.split('/').try_fold(self, |parent, name| {
            parent.children.iter().find(|child| child.name == name)
        })
    }

    pub fn require(&self, path: &str) -> Result<&Self, ProjectError> {
        self.find(path)
            .ok_or_else(|| ProjectError::structure(format!("<{}> has no {path}", self.name)))
    }

    /// Its children, which must all have this name.
    pub fn list_of(&self, name: &str) -> Result<&[Self], ProjectError> {
        match self.children.iter().find(|child| child.name != name) {
            Some(other) => Err(ProjectError::structure(format!(
                "<{}> holds a <{}>",
                self.name, other.name
            ))),
            None => Ok(&self.children),
        }
    }

    /// What starts a line `levels` further in than this element, in the document's own style.
    pub fn new_line(&self, text: &str, levels: usize) -> String {
        let before = &text[..self.span.start];
        let margin = before.trim_end_matches([' ', '\t']);
        let Some(end) = ["\r\n", "\n"].into_iter().find(|it| margin.ends_with(it)) else {
            return String::new();
        };
        let indent = &before[margin.len()..];
        let step = &indent[..indent.len() / self.depth.max(1)];
        format!("{end}{indent}{}", step.repeat(levels))
    }

    /// This element around other content.
    pub fn around(&self, text: &str, content: &str) -> String {
        let end = self.content.as_ref().map_or(self.span.end, |it| it.start);
        let tag = text[self.span.start..end].trim_end_matches(['>', '/', ' ']);
        let was_empty = self.content.as_ref().is_none_or(Range::is_empty);
        match content.trim_ascii_end() {
            "" => format!("{tag} />"),
            _ if was_empty => {
                format!("{tag}>{content}{}</{}>", self.new_line(text, 0), self.name)
            }
            _ => format!("{tag}>{content}</{}>", self.name),
        }
    }

    /// The content of this list, whose children are `markers`, with `ours` in place of our old ones.
    pub fn with_markers(
        &self,
        text: &str,
        markers: &[Marker],
        mut ours: &[Marker],
        mut write: impl FnMut(&Marker) -> String,
    ) -> String {
        let new_line = self.new_line(text, 1);
        let mut lines = |markers: &[Marker]| -> String {
            let line = |marker| format!("{new_line}{}", write(marker));
            markers.iter().map(line).collect()
        };
        let (mut content, mut rest) = (String::new(), self.content.clone().unwrap_or(0..0));
        for (child, marker) in self.children.iter().zip(markers) {
            if marker.is_ours() {
                content += text[rest.start..child.span.start].trim_ascii_end();
            } else {
                content += &lines(take_before(&mut ours, marker));
                content += &text[rest.start..child.span.end];
            }
            rest.start = child.span.end;
        }
        content + &lines(ours) + &text[rest]
    }
}

/// `text` with something else in place of a part.
pub fn replaced(text: &str, part: Range<usize>, new: &str) -> String {
    [&text[..part.start], new, &text[part.end..]].concat()
}
