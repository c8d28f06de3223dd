"""Where the game gets its fingertip from: a source's depth images."""

from assessment.arrays import Floats
from assessment.capture.source import Source
from assessment.recording.recording import Frame
from assessment.signals.depth.camera import Camera
from assessment.signals.hand.fingers import Fingertip
from assessment.signals.hand.tracker import FingertipTracker
from assessment.skeleton import sided


class FingertipFeed:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.frame: Frame | None = None  # the latest with a depth image, and its tip
        self.tip: Fingertip | None = None
        self._tracker: FingertipTracker | None = None

    def poll(self, side: str) -> list[tuple[float, Floats | None]]:
        """The time and the tip of each depth image that has come since the last call."""
        seen = []
        for frame in self.source.poll():
            camera = Camera.of(self.source.calibration)
            if frame.depth_mm is None or camera is None:
                continue
            self._tracker = self._tracker or FingertipTracker(camera)
            hand_m = frame.positions_m[sided("hand", side)]
            self.frame, self.tip = frame, self._tracker.track(frame.depth_mm, hand_m)
            seen.append((frame.time_s, self.tip.position_m if self.tip else None))
        return seen
