//! Errors and warnings.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    message: String,
}

impl Diagnostic {
    pub(crate) fn plain(message: &str) -> Diagnostic {
        Diagnostic { message: message.into() }
    }

    pub fn severity(&self) -> Severity {
        Severity::Error
    }

    /// The text for a reader, with no newline at its end.
    pub fn render(&self, _color: bool) -> String {
        self.message.clone()
    }

    /// One line of JSON, with no newline at its end.
    pub fn to_json(&self) -> String {
        serde_json::json!({ "message": self.message }).to_string()
    }
}
