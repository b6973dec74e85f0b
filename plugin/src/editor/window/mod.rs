//! The editor as the host sees it: a baseview window that egui draws in.
//!
//! The layer between those two is ours, since the stock one discards dropped files.

mod canvas;
mod grip;
mod handle;
mod handler;
pub(super) mod input;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use baseview::WindowSettings;
use baseview::gl::GlConfig;
use egui::Vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{self, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};

use super::dialogs::Dialogs;
use super::export;
use super::scene::HostApp;
use super::screen::Screen;
use super::theme::{DEFAULT_SIZE, SMALLEST_SIZE};
use super::view::View;
use crate::document::Commands;
use handle::{Handle, Status, Window};
use handler::Handler;

const SMALLEST: LogicalSize<f32> = LogicalSize::new(SMALLEST_SIZE.x, SMALLEST_SIZE.y);

/// Opens the windows of one instance.
pub struct Editor {
    screen: Arc<Screen>,
    commands: Commands,
    daw: Box<dyn Fn() -> HostApp + Send>,
    /// Physical pixels to a logical one, as the last window found them.
    scale: Arc<AtomicF64>,
}

impl Editor {
    /// The host has not said who it is yet, so `daw` is asked when a window opens.
    pub fn new(
        screen: Arc<Screen>,
        commands: Commands,
        daw: impl Fn() -> HostApp + Send + 'static,
    ) -> Self {
        Self {
            screen,
            commands,
            daw: Box::new(daw),
            scale: Arc::new(AtomicF64::new(1.0)),
        }
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        let size = self
            .screen
            .snapshot()
            .preferences
            .window_size
            .map_or(DEFAULT_SIZE, Vec2::from)
            .max(SMALLEST_SIZE);
        LogicalSize::new(size.x, size.y)
    }
}

impl editor::Editor for Editor {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        _: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        #[cfg(target_os = "windows")]
        let fallback_scale_factor =
            fallback_scale_factor.or(super::native::Native::likely_scale(parent.as_ref()));
        let mut settings = WindowSettings::new()
            .with_title("Concord")
            .with_size(self.logical_size())
            .with_min_size::<LogicalSize<f32>>(SMALLEST)
            .with_resizable(true)
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale_factor)
            .with_gl_config(GlConfig::default());
        settings.parent = parent.as_ref().map(Into::into);
        let (screen, commands) = (self.screen.clone(), self.commands.clone());
        let (shown, sent, daw) = (screen.clone(), commands.clone(), (self.daw)());
        let status = Arc::new(Status {
            scale: self.scale.clone(),
            closing: false.into(),
        });
        let (host, theirs) = (host.map(|host| handle::host(host, &status)), status.clone());
        let handler = move |window: baseview::WindowContext| {
            let dialogs = Dialogs::native(window.platform_handle());
            let view = View::new(shown, sent, daw, dialogs, export::default_folder());
            Handler::new(window, view, theirs)
        };
        let window = Window::new(
            baseview::Window::create_with_host(settings, handler, host)?,
            status,
        );
        let handle = Handle::new(&window, self.resize_hint(), screen, commands);
        Ok(SpawnedEditor { handle, window })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(SMALLEST)
    }
}
