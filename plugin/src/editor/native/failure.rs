/// Any error of the system's, which is only ever shown.
pub type Failure = Box<dyn std::error::Error>;
