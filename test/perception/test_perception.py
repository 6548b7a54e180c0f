import math
import random

import numpy as np
import pytest
from support import can_log

from headway.messages import Chassis, Detection, Detections
from headway.parameters.stack import StackConfig
from headway.perception.kalman import Estimate, blend
from headway.perception.stage import Perception
from headway.perception.tracker import CAMERA, MAX_TRACKS
from headway.sensors.objects import CameraReader

NOSE = 2.2


def scenes(images, speed=20.0, yaw_rate=0.0, scans=None):
    stage, found = Perception(StackConfig()), []
    for step, objects in enumerate(images):
        now = step / 10
        stage.on_chassis(now, Chassis(now, speed, yaw_rate=yaw_rate))
        if scans:
            stage.on_lidar(now, Detections(now, tuple(scans[step])))
        found += stage.on_camera(now, Detections(now, tuple(objects)))
    return found


def as_matrices(estimate):
    _, _, _, gg, gs, ga, ss, sa, aa = estimate
    return np.array(estimate[:3]), np.array([[gg, gs, ga], [gs, ss, sa], [ga, sa, aa]])


def test_the_written_out_filter_is_the_textbook_one():
    start, t = Estimate(30, 10, -1, 2.0, 0.3, 0.1, 1.0, 0.2, 0.5), 0.3
    state, covariance = as_matrices(start)
    transition = np.array([[1, t, t**2 / 2], [0, 1, t], [0, 0, 0.9]])
    jerk = np.array(
        [[t**5 / 20, t**4 / 8, t**3 / 6], [t**4 / 8, t**3 / 3, t**2 / 2], [t**3 / 6, t**2 / 2, t]]
    )
    state, covariance = transition @ state, transition @ covariance @ transition.T + 4 * jerk
    gain = covariance[:, :2] @ np.linalg.inv(covariance[:2, :2] + np.diag([1.1**2, 0.9**2]))
    ours = start.advanced(t, 0, 4, 0.9, 0).with_gap(34, 1.1)[0].with_speed(9, 0.9)[0]
    assert as_matrices(ours)[0] == pytest.approx(state + gain @ ([34, 9] - state[:2]))
    assert as_matrices(ours)[1] == pytest.approx(covariance - gain @ covariance[:2])


def test_a_blend_is_as_wide_as_its_parts_are_apart():
    mixed = blend([(1, Estimate(0, 0, 0, 1, 0, 0, 1, 0, 1)), (1, Estimate(4, 2, 0, 1, 0, 0, 1, 0, 1))])
    assert (mixed.gap, mixed.gg, mixed.gs) == pytest.approx((2, 5, 2))


def test_camera_and_lidar_give_one_track_that_beats_the_camera_alone():
    gauss = random.Random(0).gauss
    images = [[Detection(1, gauss(20 + NOSE, 1.1), gauss(0, 0.2), gauss(0, 0.96))] for _ in range(1500)]
    scans = [[Detection(9, gauss(20 + NOSE, 1.1), gauss(0, 0.2))] for _ in images]
    alone, fused = scenes(images)[20:], scenes(images, scans=scans)[20:]
    assert {track.id for scene in fused for track in scene.tracks} == {1}
    errors = [np.std([scene.lead.gap for scene in run]) for run in (fused, alone)]
    assert errors[0] < errors[1] < 0.35


def test_the_camera_is_believed_less_at_range():
    assert CAMERA.gap_noise(120) > 2.5 * CAMERA.gap_noise(10)


def test_on_a_curve_the_lead_is_the_car_in_our_lane_not_the_one_straight_ahead():
    radius, turn = 250, 60 / 250
    ours = Detection(1, radius * math.sin(turn), radius * (1 - math.cos(turn)), 0.0)
    lead = scenes([[ours, Detection(2, 42, 0, 0.0)]] * 30, yaw_rate=20 / radius)[-1].lead
    assert (lead.gap, lead.speed) == pytest.approx((60 - NOSE, 20), abs=0.3)


def test_a_reused_id_does_not_move_a_track_to_another_car():
    found = scenes([[Detection(5, 60, 0, 0.0)]] * 10 + [[Detection(5, 25, 0, -3.0)]] * 5)
    assert found[-1].lead.id != found[9].lead.id
    assert found[-1].lead.speed == pytest.approx(17, abs=1.5)


def test_a_track_coasts_through_lost_images_and_then_ends():
    found = scenes([[Detection(5, 60, 0, 0.0)]] * 10 + [[]] * 10)
    assert (found[13].lead.id, found[-1].lead) == (found[9].lead.id, None)


def test_a_crowd_costs_a_bounded_number_of_tracks_and_never_the_lead():
    crowd = [Detection(index, 10 + 8 * (index % 12), 4 * (index // 12), 0.0) for index in range(96)]
    last = scenes([crowd] * 6)[-1]
    assert len(last.tracks) <= MAX_TRACKS
    assert last.lead.gap == pytest.approx(10 - NOSE, abs=0.1)


def test_a_real_approach_to_a_car_gives_one_steady_lead_track(recordings):
    reader, stage, speed, leads = CameraReader(StackConfig()), Perception(StackConfig()), 0.0, []
    for time, frame in can_log(recordings / "wire" / "mobileye" / "approach_20mph.log"):
        speed = frame.data[2] / 3.6 if frame.id == 0x760 else speed
        for image in reader.on_frame(time, frame):
            stage.on_chassis(time, Chassis(time, speed))
            (scene,) = stage.on_camera(time, image)
            if image.objects:
                leads.append((scene.lead, image.objects[0].x - NOSE, len(scene.tracks)))
    tracked = leads[next(index for index, (lead, *_) in enumerate(leads) if lead) :]
    assert len(tracked) > 0.9 * len(leads) > 100
    assert len({lead and lead.id for lead, *_ in tracked}) == 1
    assert {count for *_, count in tracked} == {1}
    assert np.percentile([abs(lead.gap - seen) for lead, seen, _ in tracked], 90) < 2.5
