#!/usr/bin/env bash
# Run the workflow on a real Slurm of one node, and compare the results with those of a local run.
#
# Needs root and, on Debian:  apt-get install slurmctld slurmd slurm-client munge iproute2
# Everything happens in a temporary folder and in a network namespace that has only the loopback,
# so a Slurm that is already on this machine is neither used nor changed.
set -euo pipefail
PATH="$PATH:/usr/sbin:/sbin"
here="$(cd "$(dirname "$0")" && pwd)"

if [ -z "${DAONRA_OWN_NETWORK:-}" ]; then
    for tool in slurmctld slurmd sbatch srun munged unshare ip pytest; do
        command -v "$tool" >/dev/null || { echo "$tool is missing; see the top of $0" >&2; exit 1; }
    done
    [ "$(id -u)" = 0 ] || { echo "Slurm's daemons need root." >&2; exit 1; }
    DAONRA_OWN_NETWORK=1 exec unshare --net --uts "$0" "$@"
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # with 127.0.0.1 alone, glibc tells Slurm that there is no IPv4
hostname localhost

work="$(mktemp -d)"
chmod 755 "$work"
daemons=()
stop() {
    status=$?
    [ "${#daemons[@]}" -lt 3 ] || timeout 10 scancel --user root || true
    [ "${#daemons[@]}" = 0 ] || kill "${daemons[@]}" || true
    wait
    if [ "$status" = 0 ]; then rm -rf "$work"; else echo "The logs are in $work" >&2; fi
}
trap stop EXIT

mkdir "$work/state" "$work/spool" "$work/bin"
export SLURM_CONF="$work/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=daonra
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=check Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF
# The executor drops SLURM_CONF from the environment before it calls srun.
printf '#!/bin/sh\nSLURM_CONF="%s" exec "%s" "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$work/bin/srun"
chmod +x "$work/bin/srun"
PATH="$work/bin:$PATH"

await() {
    local deadline=$((SECONDS + 60))
    while [ "$SECONDS" -lt "$deadline" ]; do "$@" && return; sleep 0.5; done
    echo "Slurm did not start." >&2
    exit 1
}
is_idle() { [ "$(timeout 5 sinfo --noheader --format %T 2>/dev/null)" = idle ]; }

(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munged.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
await test -S "$work/munge.socket"
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
daemons+=($!)
await is_idle

DAONRA_TEST_SLURM=1 pytest "$here/on_slurm.py" --basetemp "$work/runs" -p no:cacheprovider "$@"
