#!/usr/bin/env bash
# Runs a command with a one-node Slurm of its own: tools/slurm/with-slurm.sh snakemake --profile slurm
#
# It needs root, and Debian's slurm-wlm, munge and iproute2. The daemons live in a new network namespace that has only
# loopback, and in a new PID namespace, so nothing can reach them and nothing outlives the command.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
  exec unshare --net --pid --uts --fork --kill-child --mount-proc bash "$0" --inside "$@"
fi
shift

hostname localhost
ip link set lo up
# Slurm's address look-ups fail on a host whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

home=$(mktemp -d /tmp/weft-slurm.XXXXXX)
chmod 755 "$home"
daemons=()
stop() {
  kill "${daemons[@]}" 2> /dev/null || true
  wait
  rm -rf "$home"
}
trap stop EXIT

export SLURM_CONF=$home/slurm.conf
cat > "$SLURM_CONF" << EOF
ClusterName=weft
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
JobCompType=jobcomp/filetxt
JobCompLoc=${WEFT_SLURM_JOBS:-$home/jobs.txt}
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=all Nodes=localhost Default=YES State=UP
EOF
mkdir "$home/state" "$home/spool"
mungekey --create --keyfile "$home/munge.key"

start() {
  "$@" >> "$home/daemons.log" 2>&1 &
  daemons+=($!)
}

wait_for() {
  for _ in $(seq 120); do
    "$@" && return
    sleep 0.5
  done
  cat "$home/daemons.log" >&2
  echo 'Slurm did not start.' >&2
  exit 1
}

node_is_idle() { [ "$(sinfo --noheader --format=%T 2> /dev/null)" = idle ]; }

start munged --foreground --force --key-file "$home/munge.key" --socket "$home/munge.socket" \
  --pid-file "$home/munged.pid" --seed-file "$home/munged.seed"
wait_for test -S "$home/munge.socket"
start slurmctld -D
start slurmd -D -N localhost
wait_for node_is_idle

"$@"
