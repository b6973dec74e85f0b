//! The object that a VST3 host talks to. It passes everything on to the framework's, and keeps
//! what that would throw away.

use std::sync::Arc;

use nice_plug::wrapper::vst3::Wrapper;
use parking_lot::Mutex;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComRef};

use super::context::{Handler, Session};
use crate::Concord;
use crate::host::{create_with, handed_over};
use crate::shared::{Notice, Shared};

pub struct Component {
    /// Before `inner`, so that it is dropped first if the host never calls `terminate`.
    session: Mutex<Option<Session>>,
    inner: Wrapper<Concord>,
    handler: Handler,
    shared: Arc<Shared>,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IProcessContextRequirements,
    );
}

impl Component {
    pub fn new() -> Self {
        let shared = handed_over().unwrap_or_default();
        Self {
            session: Mutex::default(),
            inner: create_with(&shared, Wrapper::new),
            handler: Handler::default(),
            shared,
        }
    }
}

macro_rules! forward {
    ($interface:ident: $($method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($name: $type),*) -> $result {
            unsafe { $interface::$method(&self.inner, $($name),*) }
        }
    )*};
}

impl IPluginBaseTrait for Component {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let mut session = self.session.lock();
        // Some hosts initialise the object twice, as component and as controller.
        if session.is_none() {
            *session = unsafe { ComRef::from_raw(context) }
                .map(|context| Session::open(context, &self.handler, &self.shared));
        }
        unsafe { self.inner.initialize(context) }
    }

    unsafe fn terminate(&self) -> tresult {
        *self.session.lock() = None;
        *self.handler.lock() = None;
        unsafe { self.inner.terminate() }
    }
}

impl IComponentTrait for Component {
    forward! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, direction: BusDirection) -> int32;
        getBusInfo(media: MediaType, direction: BusDirection, index: int32, bus: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, direction: BusDirection, index: int32, on: TBool) -> tresult;
        setActive(on: TBool) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
    }

    /// State that is cut short fails in the framework, which tells only the host.
    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        let result = unsafe { IComponentTrait::setState(&self.inner, stream) };
        if result != kResultOk {
            self.shared.post(Notice::DamagedState);
        }
        result
    }
}

impl IEditControllerTrait for Component {
    forward! { IEditControllerTrait:
        setComponentState(stream: *mut IBStream) -> tresult;
        setState(stream: *mut IBStream) -> tresult;
        getState(stream: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParameterInfo(index: int32, info: *mut ParameterInfo) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
        createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        unsafe {
            *self.handler.lock() = ComRef::from_raw(handler).and_then(|handler| handler.cast());
            self.inner.setComponentHandler(handler)
        }
    }
}

impl IAudioProcessorTrait for Component {
    forward! { IAudioProcessorTrait:
        setBusArrangements(inputs: *mut SpeakerArrangement, input_count: int32, outputs: *mut SpeakerArrangement, output_count: int32) -> tresult;
        getBusArrangement(direction: BusDirection, index: int32, arrangement: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setupProcessing(setup: *mut ProcessSetup) -> tresult;
        setProcessing(on: TBool) -> tresult;
        getTailSamples() -> uint32;
    }

    /// Each block says whether it is rendered offline. The framework learns that one setup late.
    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // The enum's type differs between systems.
        #[allow(clippy::unnecessary_cast)]
        let offline = unsafe { data.as_ref() }
            .is_some_and(|data| data.processMode == ProcessModes_::kOffline as int32);
        self.shared.signals.set_offline(offline);
        unsafe { self.inner.process(data) }
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}
