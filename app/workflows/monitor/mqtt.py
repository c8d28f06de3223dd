"""Accelerometers from an MQTT broker."""

import json
import os
import queue
import threading
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from assessment.errors import InputError
from assessment.recording.recording import Origin
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.messages import MessageReader
from assessment.recording.wearable.sensors import Signal
from messages import msg

EXAMPLE_ADDRESS = "mqtt://127.0.0.1:1883/kinecog/ankle"
PASSWORD_VARIABLE = "KINECOG_MQTT_PASSWORD"
_PORTS = {"mqtt": 1883, "mqtts": 8883}
_KEEPALIVE_S = 5  # a dead link is noticed within twice this
_ANSWER_WAIT_S = 10.0
_MAX_MESSAGES_A_POLL = 500


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    topic: str
    user: str | None = None
    tls: bool = False

    @classmethod
    def parse(cls, text: str) -> "Address":
        try:
            parts = urlsplit(text.strip(), allow_fragments=False)
            host, port = parts.hostname, parts.port or _PORTS[parts.scheme]
            topic = unquote(parts.path.removeprefix("/"))
            if parts.scheme not in _PORTS or not host or not topic:
                raise ValueError(text)
        except (KeyError, ValueError):
            raise InputError(
                "write the broker and the topic as in {example_address}", EXAMPLE_ADDRESS
            ) from None
        if parts.password:
            raise InputError(
                "put the password in {password_variable}, not in the address", PASSWORD_VARIABLE
            )
        if set(topic) & {"#", "+"}:
            raise InputError("name one topic, without # or +: several could mix patients up")
        user = unquote(parts.username) if parts.username else None
        return cls(host, port, topic, user, parts.scheme == "mqtts")


class MqttStream:
    """Reconnects by itself. Meanwhile the broker keeps the messages that were sent with QoS 1."""

    ended = False

    def __init__(self, address: Address, mapping: Mapping) -> None:
        """Waits for the broker's answer. Raises InputError if there is none, or a refusal."""
        self.origin = Origin("mqtt")
        self._address = address
        self._reader = MessageReader(mapping, address.topic)
        self._payloads: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._answered = threading.Event()
        self._refusal: str | None = None
        self._id = f"kinecog-{uuid.uuid4().hex[:12]}"
        self._client = client = self._new_client(clean_session=False)
        client.on_connect, client.on_subscribe = self._on_connect, self._on_subscribe
        client.on_message = self._on_message
        client.reconnect_delay_set(1, 4)
        where = msg("the MQTT broker at {host}:{port}", address.host, address.port)
        try:
            client.connect(address.host, address.port, _KEEPALIVE_S)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError("{where} cannot be reached ({cause})", where, cause) from error
        client.loop_start()
        if not self._answered.wait(_ANSWER_WAIT_S) or self._refusal:
            self.close()
            raise InputError("{where} {refusal}", where, self._refusal or msg("does not answer"))

    @property
    def connected(self) -> bool:
        return self._client.is_connected()

    def poll(self) -> list[Sequence[Signal]]:
        count = min(self._payloads.qsize(), _MAX_MESSAGES_A_POLL)
        try:
            pieces = [self._reader.read(self._payloads.get()) for _ in range(count)]
        except NeedsMapping as error:
            problem = error.problem.replace("the file", "the stream")  # untranslated: rare
            raise NeedsMapping(problem, error.field) from error
        if skipped := self._reader.unreadable:
            self.origin = Origin(
                "mqtt", notes=(msg("Unreadable messages left out: {skipped}.", skipped),)
            )
        return [piece for piece in pieces if piece]

    def announce(self, cueing: bool) -> None:
        self._client.publish(f"{self._address.topic}/cue", json.dumps({"cue": cueing}), qos=1)

    def close(self) -> None:
        was_connected = self.connected
        self._client.disconnect()
        self._client.loop_stop()
        if was_connected:
            self._end_session()

    def _new_client(self, *, clean_session: bool) -> Client:
        client = Client(CallbackAPIVersion.VERSION2, self._id, clean_session)
        client.connect_timeout = 3.0
        if self._address.user:
            client.username_pw_set(self._address.user, os.environ.get(PASSWORD_VARIABLE))
        if self._address.tls:
            client.tls_set()
        return client

    def _end_session(self) -> None:
        """Or else the broker would go on keeping a patient's samples for us."""
        client = self._new_client(clean_session=True)
        try:
            client.connect(self._address.host, self._address.port, _KEEPALIVE_S)
            client.loop(1.0)
            client.disconnect()
        except OSError:
            pass  # the broker has gone meanwhile

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        if reason.is_failure:
            self._refusal = msg("refuses the connection ({reason})", reason)
            self._answered.set()
        else:  # each time, since a broker that restarted has forgotten us
            client.subscribe(self._address.topic, qos=1)

    def _on_subscribe(
        self, _: Client, __: Any, ___: int, reasons: list[ReasonCode], ____: Any
    ) -> None:
        if reasons[0].is_failure:
            self._refusal = msg("refuses the topic {topic}", self._address.topic)
        self._answered.set()

    def _on_message(self, _: Client, __: Any, message: MQTTMessage) -> None:
        if not message.retain:  # a retained one is from some earlier time
            self._payloads.put(bytes(message.payload))
