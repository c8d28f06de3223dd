import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import closing

import numpy as np
import pytest
from paho.mqtt.client import CallbackAPIVersion, Client

from app.workflows.files.freezing_file import Samples
from app.workflows.monitor.monitor import Monitor, MonitorState
from app.workflows.monitor.mqtt import Address, MqttStream
from app.workflows.monitor.streams import Replay
from assessment.errors import InputError
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.messages import MessageReader
from assessment.recording.wearable.recordings import signals_of
from assessment.signals.freezing.screening import screen
from assessment.signals.freezing.weights import shipped_networks
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.wearable.freezing_walk import act

WALK = act([("stand", 3), ("walk", 12), ("freeze", 8), ("walk", 7)], SimulatedPerson())
ANKLE = signals_of(WALK)[0]
OFFLINE = screen(shipped_networks(), [ANKLE.sensor], [[ANKLE]])
KEYS = ("time", "ankle_acc_x", "ankle_acc_y", "ankle_acc_z")


def messages(start_s, end_s):
    for first_s in np.arange(start_s, end_s, 0.25):
        part = ANKLE.between(first_s, first_s + 0.25)
        columns = [part.times_s.tolist(), *part.values.T.tolist()]
        yield json.dumps(dict(zip(KEYS, columns, strict=True))).encode()


def assert_as_offline(screening):
    np.testing.assert_array_equal(screening.decisions.probability, OFFLINE.decisions.probability)
    assert screening.episodes_s == OFFLINE.episodes_s != []


def test_a_replay_cues_in_rhythm_during_the_freeze_and_decides_as_offline():
    now_s = 0.0
    replay = Replay(Samples.of_signals([ANKLE], WALK.origin), clock=lambda: now_s)
    monitor, beats_s = Monitor(replay, shipped_networks(), 100, lambda: now_s), []
    while not replay.ended:
        if monitor.poll().beat:
            beats_s.append(now_s)
        now_s += 0.07
    ((start_s, end_s),) = OFFLINE.episodes_s
    assert beats_s[0] == pytest.approx(start_s + 2.25, abs=0.1)
    assert end_s + 2.25 - 0.7 < beats_s[-1] < end_s + 2.35
    assert np.diff(beats_s) == pytest.approx(0.6, abs=0.07)
    assert np.diff(beats_s).mean() == pytest.approx(0.6, abs=0.01)
    assert_as_offline(monitor.finish())


def test_the_cue_stops_when_the_signal_does():
    played_s = now_s = 0.0
    replay = Replay(Samples.of_signals([ANKLE], WALK.origin), clock=lambda: played_s)
    monitor = Monitor(replay, shipped_networks(), clock=lambda: now_s)
    monitor.poll()
    played_s = now_s = 21
    assert monitor.poll().beat
    now_s = 24
    update = monitor.poll()
    assert (update.state, update.beat) == (MonitorState.SILENT, False)


def test_repeated_and_unreadable_messages_are_left_out_and_a_restart_is_a_gap():
    reader, sent = MessageReader(Mapping(), "topic"), list(messages(0, 6))
    restarted = json.dumps([dict(zip(KEYS, [0.0, 0, 9.8, 0], strict=True))]).encode()
    payloads = [*sent[:20], *sent[10:20], b"\xff", b'{"time": [1], "x": []}', *sent[20:], restarted]
    times_s = np.concatenate([s.times_s for payload in payloads for s in reader.read(payload)])
    np.testing.assert_allclose(times_s, [*ANKLE.times_s[:384], ANKLE.times_s[383] + 1])
    assert reader.unreadable == 2


@pytest.mark.parametrize(
    "text",
    ["127.0.0.1", "mqtt://127.0.0.1", "mqtt:///a", "http://127.0.0.1:1/a", "mqtt://[::1]/a/#"],
)
def test_an_address_needs_a_broker_and_one_topic(text):
    with pytest.raises(InputError):
        Address.parse(text)


class Broker:
    """Mosquitto on loopback, with a sensor that publishes to it."""

    def __init__(self, program, folder):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.address = Address.parse(f"mqtt://127.0.0.1:{self.port}/ward/ankle")
        self.program, self.settings, self.cues = program, folder / "mosquitto.conf", []

    def start(self, anonymous="true"):
        self.settings.write_text(f"listener {self.port} 127.0.0.1\nallow_anonymous {anonymous}\n")
        self.process = subprocess.Popen(
            [self.program, "-c", self.settings], stderr=subprocess.DEVNULL
        )
        self.sensor = Client(CallbackAPIVersion.VERSION2)
        wait_for(self._accepts)
        self.sensor.on_message = lambda _, __, cue: self.cues.append(json.loads(cue.payload)["cue"])
        self.sensor.subscribe("ward/ankle/cue", qos=1)
        self.sensor.loop_start()

    def stop(self):
        self.sensor.disconnect()
        self.sensor.loop_stop()
        self.process.terminate()
        self.process.wait()

    def send(self, start_s, end_s):
        for payload in messages(start_s, end_s):
            sent = self.sensor.publish("ward/ankle", payload, qos=1)
        sent.wait_for_publish(60)

    def _accepts(self):
        try:
            return self.sensor.connect("127.0.0.1", self.port) == 0
        except OSError:
            return False


def wait_for(condition):
    deadline_s = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline_s
        time.sleep(0.02)


def watch_until(monitor, time_s):
    wait_for(lambda: monitor.poll() and monitor.time_s > time_s - 0.02)


@pytest.fixture
def broker(tmp_path):
    if (program := shutil.which("mosquitto") or shutil.which("/usr/sbin/mosquitto")) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Mosquitto is not installed")
    started = Broker(program, tmp_path)
    started.start()
    yield started
    started.stop()


def test_a_dropped_connection_loses_nothing(broker):
    stream = MqttStream(broker.address, Mapping())
    with closing(Monitor(stream, shipped_networks())) as monitor:
        broker.send(0, 14)
        watch_until(monitor, 14)
        stream._client.socket().shutdown(socket.SHUT_RDWR)
        broker.send(14, 21)
        watch_until(monitor, 21)
        assert monitor.state is MonitorState.FROZEN
        broker.send(21, 30)
        watch_until(monitor, 30)
        wait_for(lambda: broker.cues == [True, False])
    assert_as_offline(monitor.finish())


def test_a_broker_that_restarts_leaves_a_gap(broker):
    stream = MqttStream(broker.address, Mapping())
    with closing(Monitor(stream, shipped_networks())) as monitor:
        broker.send(0, 8)
        watch_until(monitor, 8)
        broker.stop()
        wait_for(lambda: monitor.poll().state is MonitorState.DISCONNECTED)
        broker.start()
        # Sent again until the monitor has subscribed anew.
        wait_for(lambda: broker.send(11, 11.25) or (monitor.poll() and monitor.time_s > 11))
        broker.send(11.25, 30)
        watch_until(monitor, 30)
    screening = monitor.finish()
    assert screening.measured_s == 27
    assert "1 gap" in screening.findings[0].text
    np.testing.assert_allclose(screening.episodes_s, OFFLINE.episodes_s, atol=0.5)


def test_a_broker_that_refuses_or_is_off_is_named(broker):
    broker.stop()
    with pytest.raises(InputError, match="cannot be reached"):
        MqttStream(broker.address, Mapping())
    broker.start(anonymous="false")
    with pytest.raises(InputError, match="refuses the connection"):
        MqttStream(broker.address, Mapping())
