//! The window thread's part: it turns events into frames of a [`View`].

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use baseview::dpi::{LogicalSize, PhysicalSize};
use baseview::{
    DropEffect, Event, EventStatus, HandlerError, MouseCursor, WindowContext, WindowHandler,
    WindowSize,
};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{Context, CursorIcon, OutputCommand, Ui, Vec2};

use super::canvas::Canvas;
use super::grip;
use super::handle::Status;
use super::input::Input;
use crate::document::{Command, Commands, Preference};
use crate::editor::native::Native;
use crate::editor::theme;
use crate::editor::view::View;

/// The system may call in while a frame is being drawn, so only `draw` touches `frames`.
pub struct Handler {
    frames: RefCell<Frames>,
    input: RefCell<Input>,
    clipboard: RefCell<Option<ClipboardContext>>,
    typing: Cell<bool>,
    has_drawn: Cell<bool>,
    cursor: Cell<MouseCursor>,
    context: Context,
    opened: Instant,
    commands: Commands,
    status: Arc<Status>,
    window: WindowContext,
}

struct Frames {
    view: View,
    native: Native,
    canvas: Canvas,
}

impl Handler {
    pub fn new(
        window: WindowContext,
        view: View,
        status: Arc<Status>,
    ) -> Result<Self, HandlerError> {
        let (context, waker) = (Context::default(), window.waker());
        theme::install(&context);
        context.set_request_repaint_callback(move |wish| waker.request_redraw_after(wish.delay));
        status.scale.store(window.scale_factor(), Relaxed);
        let clipboard = ClipboardContext::new()
            .inspect_err(|cause| nice_plug::nice_error!("there is no clipboard: {cause}"));
        Ok(Self {
            commands: view.commands.clone(),
            frames: RefCell::new(Frames {
                canvas: Canvas::new(&window)?,
                native: Native::attach(&window),
                view,
            }),
            input: RefCell::default(),
            clipboard: clipboard.ok().into(),
            typing: Cell::new(false),
            has_drawn: Cell::new(false),
            cursor: Cell::default(),
            context,
            opened: Instant::now(),
            status,
            window,
        })
    }

    /// Returns the size that the user drags the window to.
    fn lay_out(&self, ui: &mut Ui, frames: &mut Frames) -> Option<Vec2> {
        if let Some(file) = frames.view.show(ui) {
            // The system takes the pointer over, and may never report the release.
            ui.ctx().stop_dragging();
            self.input.borrow_mut().forget_press();
            if let Err(cause) = frames.native.drag(&self.window, &file) {
                let warning = format!("Cannot drag ({cause}). The file is {}.", file.display());
                frames.view.messages.warn(warning);
            }
        }
        grip::show(ui, &mut frames.native)
    }

    /// On Windows the scale is known only once the window exists, and the framework drops what the
    /// window then asks of a VST3 host. Only a change of size asks again.
    fn ask_for_room(&self, size: WindowSize) -> Result<(), baseview::Error> {
        let PhysicalSize { width, height } = size.physical;
        self.window.resize(PhysicalSize::new(width + 1, height))?;
        self.window.resize(size.physical)
    }

    /// The keyboard is taken only for typing, so that the host's shortcuts go on working.
    fn share_keyboard(&self, frames: &mut Frames) {
        let typing = self.context.egui_wants_keyboard_input();
        let clicked = self.context.input(|input| input.pointer.any_released());
        let changed = self.typing.replace(typing) != typing;
        if changed || (typing && clicked) {
            frames.native.set_typing(&self.window, typing);
        }
        #[cfg(target_os = "linux")]
        if (changed || clicked) && !typing && frames.view.daw.is_one_of(&["qtractor"]) {
            frames.native.focus_main_window();
        }
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        let Ok(mut frames) = self.frames.try_borrow_mut() else {
            self.window.request_redraw();
            return Ok(());
        };
        // Asked before the frame, so that the return key that ends typing is not the host's.
        frames.native.pass_on_keys(!self.typing.get());
        let (size, seconds) = (self.window.size(), self.opened.elapsed().as_secs_f64());
        let mut input = self.input.borrow_mut().take(size, seconds);
        input.max_texture_side = Some(frames.canvas.largest_texture());
        let mut wanted_size = None;
        let mut output = (self.context).run_ui(input, |ui| {
            wanted_size = self.lay_out(ui, &mut frames).or(wanted_size);
        });
        (frames.canvas).paint(&self.context, &mut output, size.physical.into())?;
        self.share_keyboard(&mut frames);
        // On macOS the window library forgets what its waker was told during the frame.
        if (output.viewport_output.values()).any(|it| it.repaint_delay.is_zero()) {
            self.window.request_redraw();
        }

        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                let mut clipboard = self.clipboard.borrow_mut();
                if clipboard
                    .as_mut()
                    .is_none_or(|it| it.set_contents(text).is_err())
                {
                    frames.view.messages.warn("The clipboard took nothing.");
                }
            }
        }
        let cursor = cursor(output.platform_output.cursor_icon);
        if self.cursor.replace(cursor) != cursor {
            self.window.set_mouse_cursor(cursor)?;
        }
        if !self.has_drawn.replace(true)
            && cfg!(windows)
            && size.scale_factor != 1.0
            && let Err(cause) = self.ask_for_room(size)
        {
            nice_plug::nice_error!("cannot ask the host for room: {cause}");
        }
        if let Some(size) = wanted_size
            && let Err(cause) = self.window.resize(LogicalSize::new(size.x, size.y))
        {
            nice_plug::nice_error!("cannot resize the window: {cause}");
        }
        Ok(())
    }

    #[cfg(target_os = "linux")]
    fn damage(&self, _: baseview::DamageArea) {
        if let (false, Ok(frames)) = (self.has_drawn.get(), self.frames.try_borrow()) {
            frames.native.ask_for_first_frame();
        }
    }

    fn poll(&self) {
        if self.status.closing.load(Relaxed) {
            self.window.request_close();
        }
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        self.status.scale.store(size.scale_factor, Relaxed);
        let size = Preference::WindowSize(size.logical.cast::<f32>().into());
        self.commands.send(Command::Prefer(size));
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        self.window.request_redraw();
        match event {
            Event::Mouse(event) => {
                let (mut input, scale) = (self.input.borrow_mut(), self.window.scale_factor());
                #[cfg(target_os = "macos")]
                if let Some(moved) = Native::move_before(&event, &self.window) {
                    input.mouse(moved, scale);
                }
                if input.mouse(event, scale) {
                    EventStatus::AcceptDrop(DropEffect::Copy)
                } else {
                    EventStatus::Captured
                }
            }
            Event::Keyboard(event) if self.typing.get() => {
                let paste = || self.clipboard.borrow_mut().as_mut()?.get_contents().ok();
                self.input.borrow_mut().key(&event, paste);
                EventStatus::Captured
            }
            _ => EventStatus::Ignored,
        }
    }
}

fn cursor(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::Grab | CursorIcon::PointingHand => MouseCursor::Hand,
        CursorIcon::Grabbing => MouseCursor::HandGrabbing,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}
