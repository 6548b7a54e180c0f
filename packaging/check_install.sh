#!/bin/sh
# Installs the last commit outside the checkout in each way that docs/install.md names, and runs the demo from each.
set -eu
checkout=$(git rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset _ROS_WHEELS_BOOTSTRAP_COMPLETE LD_LIBRARY_PATH
demo="demo --set duration=15"

git clone --quiet "$checkout" clone
python3 -m venv venv
venv/bin/pip wheel --quiet --no-deps --wheel-dir dist ./clone
venv/bin/pip install --quiet dist/headway-*.whl
venv/bin/headway $demo
echo "wheel: ok"

venv/bin/pip uninstall --quiet --yes headway
venv/bin/pip install --quiet "git+file://$checkout"
venv/bin/headway $demo
echo "git URL: ok"

# Here the ROS wheels stand in for a ROS installation.
venv/bin/pip uninstall --quiet --yes headway
venv/bin/python -c "import tomllib; print(*tomllib.load(open('clone/pyproject.toml', 'rb'))['build-system']['requires'], sep='\n')" >build.txt
venv/bin/pip install --quiet -r build.txt colcon-common-extensions
. venv/bin/activate
# Only what the Docker image copies.
mkdir workspace
cp -r clone/config clone/hardware clone/launch clone/src workspace
cd workspace
python -m colcon build --base-paths src --cmake-args -DBUILD_TESTING=OFF -DPython3_EXECUTABLE="$(command -v python)"
test -f install/headway/share/headway/launch/vehicle.launch.py
set +u
. install/setup.sh
cd ..
headway $demo
echo "colcon: ok"
