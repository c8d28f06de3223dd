"""Running the freezing monitor from a stream into a visit."""

from app.errors import REFUSALS
from app.workflows.monitor.monitor import Monitor, Update
from app.workflows.monitor.streams import SensorStream
from app.workflows.running.runner import Assignment, RunState, TaskRunner
from assessment.recording.recording import Calibration
from assessment.recording.wearable.mapping import NeedsMapping
from assessment.signals.freezing.weights import shipped_networks
from messages import full_stop, msg, sentence, without_stop


class MonitorRunner(TaskRunner):
    """A stream that turns unfit ends the run, and what came until then is saved."""

    def __init__(self, assignment: Assignment, stream: SensorStream) -> None:
        super().__init__(assignment)
        self.monitor = Monitor(stream, shipped_networks())
        self._state = RunState.READY
        self._fault: str | None = None

    @property
    def state(self) -> RunState:
        return self._state

    @property
    def problem(self) -> str | None:
        return super().problem or (self._fault if self.recorder else None)

    def start(self) -> None:
        self._record(self.monitor.stream.origin, Calibration())
        self._state = RunState.RUNNING

    def advance(self) -> Update | None:
        if self._state is not RunState.RUNNING or self.recorder is None:
            return None
        try:
            update = self.monitor.poll()
        except REFUSALS as refusal:
            text = without_stop(str(refusal))
            if isinstance(refusal, NeedsMapping):
                text = msg(
                    "{problem}; name the keys as in ankle_acc_x [g], and send a time",
                    refusal.problem,
                )
            self._fault = full_stop(sentence(text))
            self.stop()
            return None
        for signal in (signal for piece in update.pieces for signal in piece):
            for time_s, values in zip(signal.times_s.tolist(), signal.values.tolist(), strict=True):
                sample = dict(zip(signal.channels, values, strict=True))
                self.recorder.add_sample(signal.sensor.name, time_s, sample)
        if self.monitor.stream.ended or self.monitor.time_s >= self.task.time_limit_s:
            self.stop()
        return update

    def stop(self) -> None:
        if self._state is not RunState.FINISHED:
            self._state = RunState.FINISHED
            self.monitor.close()

    def _release(self) -> None:
        self.stop()
