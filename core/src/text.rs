//! Users' text, made safe for the files that we write.

/// A name that cannot end its field, its line or its string.
pub fn one_line(name: &str) -> String {
    name.replace(
        |character: char| character.is_control() || ('\u{fffe}'..='\u{ffff}').contains(&character),
        " ",
    )
}

/// One line, for the content of an XML element or the value of an attribute.
pub fn xml_text(name: &str) -> String {
    quick_xml::escape::escape(one_line(name)).into_owned()
}
