//! The plugin formats.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Clap,
    Vst3,
    AudioUnit,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Clap => "clap",
            Self::Vst3 => "vst3",
            Self::AudioUnit => "component",
        }
    }

    /// Its folder among a system's plugin folders.
    pub fn folder(self) -> &'static str {
        match self {
            Self::Clap => "CLAP",
            Self::Vst3 => "VST3",
            Self::AudioUnit => "Components",
        }
    }
}
