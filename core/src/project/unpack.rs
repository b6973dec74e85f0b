//! Reading within limits, so that a damaged or absurd file cannot use up the memory of a DAW.

use super::error::ProjectError;
use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

pub struct Limit {
    what: &'static str,
    bytes: u64,
}

const FILE: Limit = Limit {
    what: "the project file",
    bytes: 4 << 30,
};
pub const XML: Limit = Limit {
    what: "the project's unpacked XML",
    bytes: 1 << 30,
};
/// These are only checked, and never held.
pub const MEDIA: Limit = Limit {
    what: "the project's unpacked content",
    bytes: 16 << 30,
};

impl Limit {
    pub fn check(&self, length: u64) -> Result<(), ProjectError> {
        let Self { what, bytes } = *self;
        match length <= bytes {
            true => Ok(()),
            false => Err(ProjectError::TooLarge { what, bytes }),
        }
    }

    /// Unpacks one more stream after `done` bytes of others, and returns the new total.
    pub fn copy(
        &self,
        done: u64,
        packed: impl Read,
        output: &mut impl Write,
    ) -> Result<u64, ProjectError> {
        let length = io::copy(&mut packed.take(self.bytes - done + 1), output)
            .map_err(|cause| ProjectError::damaged(format!("it does not unpack ({cause})")))?;
        self.check(done + length).map(|()| done + length)
    }
}

pub fn read_file(path: &Path) -> Result<Vec<u8>, ProjectError> {
    let file = path.metadata().map_err(ProjectError::Read)?;
    if !file.is_file() {
        let cause = "it is not a file; choose the project file inside the project's folder";
        return Err(ProjectError::Read(io::Error::other(cause)));
    }
    FILE.check(file.len())?;
    fs::read(path).map_err(ProjectError::Read)
}

pub fn utf8(bytes: Vec<u8>) -> Result<String, ProjectError> {
    String::from_utf8(bytes).map_err(|_| ProjectError::damaged("its XML is not UTF-8"))
}
