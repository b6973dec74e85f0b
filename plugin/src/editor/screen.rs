//! Where the newest snapshot waits for the editor.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::document::Snapshot;

type Repaint = Box<dyn Fn() + Send>;

#[derive(Default)]
pub struct Screen {
    snapshot: Mutex<Arc<Snapshot>>,
    repaint: Mutex<Option<Repaint>>,
}

impl Screen {
    pub fn show(&self, snapshot: Arc<Snapshot>) {
        *self.snapshot.lock() = snapshot;
        self.repaint();
    }

    pub(super) fn snapshot(&self) -> Arc<Snapshot> {
        self.snapshot.lock().clone()
    }

    /// `repaint` is called from any thread.
    pub(super) fn connect(&self, repaint: Option<Repaint>) {
        *self.repaint.lock() = repaint;
    }

    pub(super) fn repaint(&self) {
        if let Some(repaint) = &*self.repaint.lock() {
            repaint();
        }
    }
}
