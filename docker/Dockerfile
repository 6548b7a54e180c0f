# From the repository's root: docker build -f docker/Dockerfile -t headway .
ARG ROS_DISTRO=kilted
FROM ros:${ROS_DISTRO}-ros-base

RUN apt-get update \
 && apt-get install -y --no-install-recommends python3-venv \
 && rm -rf /var/lib/apt/lists/*

WORKDIR /opt/headway
COPY pyproject.toml docker/requirements.py ./
# The environment sees the system's packages, among which are colcon and what ROS itself needs.
RUN python3 -m venv --system-site-packages venv \
 && touch venv/COLCON_IGNORE \
 && python3 requirements.py pyproject.toml > requirements.txt \
 && venv/bin/pip install --no-cache-dir -r requirements.txt

COPY config config
COPY hardware hardware
COPY launch launch
COPY src src
# `headway` is built to run under the environment's Python, while `ros2` and the launch files keep the system's.
RUN . /opt/ros/${ROS_DISTRO}/setup.sh \
 && . venv/bin/activate \
 && python -m colcon build --base-paths src --cmake-args -DBUILD_TESTING=OFF -DPython3_EXECUTABLE="$PWD/venv/bin/python" \
 && rm -rf build log

COPY docker/entrypoint.sh /entrypoint.sh
ENV ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
WORKDIR /runs
ENTRYPOINT ["/entrypoint.sh"]
CMD ["headway", "demo", "--out", "demo"]
