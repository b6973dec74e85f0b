//! The window's OpenGL surface.

use std::sync::Arc;

use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui::{Context, FullOutput, Rgba};
use egui_glow::{Painter, glow};

use crate::editor::theme;

pub struct Canvas {
    gl: GlContext,
    painter: Painter,
}

impl Canvas {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let no_gl = || HandlerError::from_boxed("the window has no OpenGL".into());
        let gl = window.gl_context().ok_or_else(no_gl)?;
        let painter = while_current(&gl, || {
            // SAFETY: the addresses come from the context that is current.
            let functions = unsafe {
                glow::Context::from_loader_function_cstr(|name| gl.get_proc_address(name))
            };
            Painter::new(Arc::new(functions), "", None, true)
        })??;
        Ok(Self { gl, painter })
    }

    pub fn largest_texture(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        context: &Context,
        output: &mut FullOutput,
        pixels: [u32; 2],
    ) -> Result<(), HandlerError> {
        let scale = output.pixels_per_point;
        let meshes = context.tessellate(std::mem::take(&mut output.shapes), scale);
        Ok(while_current(&self.gl, || {
            let (painter, textures) = (&mut self.painter, &mut output.textures_delta);
            painter.clear(pixels, Rgba::from(theme::BACKDROP).to_array());
            painter.paint_and_update_textures(pixels, scale, &meshes, textures);
            self.gl.swap_buffers()
        })??)
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        // Without its context there is nothing left to free.
        let _ = while_current(&self.gl, || self.painter.destroy());
    }
}

/// The host and other plugins may draw on this thread too, so the context is never left current.
fn while_current<T>(gl: &GlContext, draw: impl FnOnce() -> T) -> Result<T, baseview::Error> {
    // SAFETY: only the window's own thread gets here, as a `GlContext` cannot be sent.
    unsafe { gl.make_current() }?;
    let drawn = draw();
    unsafe { gl.make_not_current() }?;
    Ok(drawn)
}
