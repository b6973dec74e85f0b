//! File dialogs that are awaited on a thread of their own, since a blocking one freezes hosts.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rfd::{AsyncFileDialog, FileHandle};

use super::messages::Messages;

/// rfd reports a missing portal as a cancelled dialog, but sooner than a person could cancel.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

pub enum Question {
    Model,
    Save { suggestion: PathBuf },
}

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    /// A Linux desktop with neither a portal nor zenity.
    NoDialog,
}

/// Blocks until the user has answered.
pub type Wait = Box<dyn FnOnce() -> Answer + Send>;

pub struct Dialogs {
    open: Box<dyn Fn(Question) -> Wait + Send>,
    /// Each waiting thread holds a clone.
    waiting: Arc<()>,
}

impl Dialogs {
    pub fn new(open: impl Fn(Question) -> Wait + Send + 'static) -> Self {
        Self {
            open: Box::new(open),
            waiting: Arc::default(),
        }
    }

    pub fn native() -> Self {
        Self::new(|question| match question {
            Question::Model => wait_for(
                AsyncFileDialog::new()
                    .set_title("Choose a Concord model")
                    .add_filter("Concord model", &["safetensors"])
                    .pick_file(),
            ),
            Question::Save { suggestion } => {
                let extension = suggestion.extension().unwrap_or_default().to_string_lossy();
                let mut dialog = AsyncFileDialog::new()
                    .set_title("Export chords")
                    .add_filter(extension.to_uppercase(), &[extension])
                    .set_file_name(suggestion.file_name().unwrap_or_default().to_string_lossy());
                if let Some(folder) = suggestion.parent().filter(|folder| folder.is_dir()) {
                    dialog = dialog.set_directory(folder);
                }
                wait_for(dialog.save_file())
            }
        })
    }

    /// Returns at once. `then` runs on another thread, even if the editor has closed by then.
    pub fn ask(
        &self,
        question: Question,
        messages: &Messages,
        then: impl FnOnce(Answer) + Send + 'static,
    ) {
        if Arc::strong_count(&self.waiting) > 1 {
            return messages.warn("A file dialog is open already, perhaps behind this window.");
        }
        // macOS wants the dialog made here, on the main thread.
        let (wait, waiting) = ((self.open)(question), self.waiting.clone());
        in_background(messages, move || {
            let answer = wait();
            drop(waiting);
            then(answer);
        });
    }
}

pub fn in_background(messages: &Messages, work: impl FnOnce() + Send + 'static) {
    #[cfg(not(target_os = "macos"))]
    super::native::resident::keep_library_loaded();
    if let Err(cause) = std::thread::Builder::new()
        .name("concord-files".into())
        .spawn(work)
    {
        messages.warn(format!("Cannot start a thread: {cause}."));
    }
}

fn wait_for(dialog: impl Future<Output = Option<FileHandle>> + Send + 'static) -> Wait {
    Box::new(|| {
        let opened = Instant::now();
        match pollster::block_on(dialog) {
            Some(file) => Answer::Chosen(file.path().into()),
            None if cfg!(target_os = "linux") && opened.elapsed() < QUICKEST_CANCEL => {
                Answer::NoDialog
            }
            None => Answer::Cancelled,
        }
    })
}
