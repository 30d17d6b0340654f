//! The audio thread's half of the plugin: feeds the engine from [`Shared`] and reports back to it.

use std::sync::Arc;

use mordant_sequencer::Transport;
use nice_plug::prelude::ProcessStatus;
use triple_buffer::{Input, Output, triple_buffer};

use super::shared::{Shared, Snapshot};
use crate::Error;
use crate::engine::{Engine, Ports, Status};

pub(crate) struct Processor {
    shared: Arc<Shared>,
    snapshots: Output<Snapshot>,
    statuses: Input<Status>,
    last_status: Status,
    engine: Option<Box<Engine>>,
    /// The sample rate and the largest block that the engine was made for, unless the host's are unsupported.
    config: Option<(f32, usize)>,
    /// [`Snapshot::restored`] and the engine's revision of its overrides, as last seen.
    restored: u32,
    overrides_revision: u32,
}

impl Processor {
    pub fn new() -> (Arc<Shared>, Self) {
        let (statuses, status_output) = triple_buffer(&Status::default());
        let (shared, snapshots) = Shared::new(status_output);
        let processor = Self {
            shared: Arc::clone(&shared),
            snapshots,
            statuses,
            last_status: Status::default(),
            engine: None,
            config: None,
            restored: 0,
            overrides_revision: 0,
        };
        (shared, processor)
    }

    /// Makes the engine, unless the one that there is fits. That one remembers MPE zones and bend ranges.
    pub fn activate(&mut self, sample_rate: f32, max_block: usize) -> Result<(), Error> {
        if self.config == Some((sample_rate, max_block)) {
            return Ok(());
        }
        self.config = None;
        self.receive();
        let mut engine = Engine::new(sample_rate.into(), max_block, &self.shared.params.patch())?;
        let snapshot = self.snapshots.read();
        engine.load(&snapshot.score);
        engine.restore(&self.shared.overrides());
        self.restored = snapshot.restored;
        if let Some(old) = &mut self.engine {
            engine.succeed(old);
        }
        (self.overrides_revision, self.config) = (engine.overrides().1, Some((sample_rate, max_block)));
        self.engine = Some(engine);
        Ok(())
    }

    pub fn reset(&mut self) {
        self.receive();
        if let Some(engine) = &mut self.engine {
            engine.reset();
        }
    }

    pub fn process(
        &mut self,
        transport: &Transport,
        left: &mut [f32],
        right: &mut [f32],
        ports: &mut impl Ports,
    ) -> ProcessStatus {
        self.receive();
        let (Some(engine), Some((sample_rate, _))) = (&mut self.engine, self.config) else {
            left.fill(0.0);
            right.fill(0.0);
            return ProcessStatus::Normal;
        };
        while let Some(command) = self.shared.commands.pop() {
            engine.command(command);
        }
        engine.process(transport, left, right, ports);

        let (overrides, revision) = engine.overrides();
        if std::mem::replace(&mut self.overrides_revision, revision) != revision {
            self.shared.set_overrides(overrides);
        }
        if self.shared.editor_is_open() {
            let status = Status { host_has_tempo: transport.bpm.is_some(), sample_rate, ..engine.status() };
            let audible = self.shared.scope.write(left, right);
            if std::mem::replace(&mut self.last_status, status) != status {
                self.statuses.write(status);
                self.shared.repaint.request_repaint();
            } else if audible {
                self.shared.repaint.request_repaint();
            }
        }
        // With `Normal` a CLAP host may put a quiet plugin to sleep, where it would miss the editor's commands.
        if engine.plays_by_itself() {
            ProcessStatus::KeepAlive
        } else {
            ProcessStatus::Tail(engine.tail_samples())
        }
    }

    /// Gives the engine the parameters and the song, if they have changed.
    fn receive(&mut self) {
        let Some(engine) = &mut self.engine else { return };
        // A restore sets the parameters before the song, so they are looked at after it.
        let song_changed = self.snapshots.update();
        let mut params_moved = false;
        for param in self.shared.params.take_moved() {
            engine.set_param(param, self.shared.params.modulated(param));
            params_moved = true;
        }
        if song_changed {
            let snapshot = self.snapshots.output_buffer();
            engine.load(&snapshot.score);
            if std::mem::replace(&mut self.restored, snapshot.restored) != snapshot.restored {
                engine.restore(&snapshot.overrides);
            }
        }
        if song_changed || (params_moved && engine.overrides().1 != self.overrides_revision) {
            self.shared.set_overrides(engine.overrides().0);
        }
    }
}
