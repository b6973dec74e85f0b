//! File dialogs that are awaited on a thread of their own, since a blocking one freezes hosts.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use baseview::PlatformHandle;
use concord_core::audio;
use concord_core::project::Daw;
use rfd::{AsyncFileDialog, FileHandle};

use super::messages::Messages;
use super::scene::Scene;
use crate::document::Command;

/// rfd reports a missing portal as a cancelled dialog, but sooner than a person could cancel.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

pub enum Question {
    Model,
    Audio,
    Project(Daw),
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
    open: Box<dyn Fn(Question) -> Wait + Send + Sync>,
    /// Each waiting thread holds a clone.
    waiting: Arc<()>,
}

impl Dialogs {
    pub fn new(open: impl Fn(Question) -> Wait + Send + Sync + 'static) -> Self {
        Self {
            open: Box::new(open),
            waiting: Arc::default(),
        }
    }

    /// They belong to `window`, and so stay in front of it.
    pub fn native(window: PlatformHandle) -> Self {
        let dialog = move || AsyncFileDialog::new().set_parent(&window);
        Self::new(move |question| match question {
            Question::Model => wait_for(
                dialog()
                    .set_title("Choose a Concord model")
                    .add_filter("Concord model", &["safetensors"])
                    .pick_file(),
            ),
            Question::Audio => wait_for(
                dialog()
                    .set_title("Open audio")
                    .add_filter("Audio", audio::EXTENSIONS)
                    .add_filter("Any file", &["*"])
                    .pick_file(),
            ),
            Question::Project(daw) => wait_for(
                dialog()
                    .set_title("Choose the project to copy and mark")
                    .add_filter(daw.title(), &[daw.extension()])
                    .pick_file(),
            ),
            Question::Save { suggestion } => {
                let extension = suggestion.extension().unwrap_or_default().to_string_lossy();
                let mut dialog = dialog()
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

    /// The file goes where the playhead is now.
    pub fn ask_for_audio(&self, scene: &Scene, messages: &Messages) {
        let (commands, reply, at) = (
            scene.commands.clone(),
            messages.clone(),
            scene.playhead_seconds(),
        );
        self.ask(Question::Audio, messages, move |answer| match answer {
            Answer::Chosen(path) => commands.send(Command::Open { path, at }),
            Answer::Cancelled => {}
            Answer::NoDialog => {
                reply.warn("This desktop has no file dialog. Drop the file on this window.")
            }
        });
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
