"""The fields of a cell. `npm run reference` writes this file from src/strategies/fields.ts, so edit that one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@dataclass(eq=False)
class CellFields:
    #: The present time, in s.
    time: float
    #: The time between regular epochs, in s.
    epoch: float
    #: The number of channels.
    channels: int
    #: The noise power on one channel, in W.
    noise: float
    #: The carrier frequency, in Hz.
    carrier: float
    #: The most users on one channel; infinite if there is no limit.
    max_group_size: int | float
    #: The most total power in a slot, in W; infinite if there is no budget, as in the uplink.
    power_budget: float
    #: The cell's power margin, linear.
    margin: float
    #: For how long a user that changes channel is not served, in s.
    switch_time: float
    #: How long this answer will take to come into force, in s.
    decision_delay: float
    #: The age of a CSI report when it arrives, in s. With `csi.period` the report then ages until the next.
    csi_delay: float
    #: The share of noise in the variance of a report of the fading, from 0 to 1.
    csi_error: float
    #: The share of a cancelled signal's power that stays as interference (imperfect SIC), from 0 to 1.
    sic_residual: float
    #: The error vector magnitude (EVM). Its square is the share of a channel's power that is distortion.
    evm: float
    #: How the users of a group share their channel.
    access: Literal["noma", "oma"]
    #: Whether the station sends, or the users do.
    direction: Literal["downlink", "uplink"]
    #: The time between settings of the powers, in s.
    slot: float
    #: The width of one channel, in Hz.
    bandwidth: float


@dataclass(eq=False)
class UserColumns:
    #: Users with a higher priority are dropped later.
    priorities: Floats
    #: The QoS rate that the user needs while it has data, in bit/s/Hz.
    rates: Floats
    #: The SINR that the rate needs, linear; infinite if the link cannot carry it.
    target_sinrs: Floats
    #: The known gain without fading, linear. With recorded gains, their mean over the channels and over time.
    mean_gains: Floats
    #: In m east of the user's own base station; NaN with recorded gains.
    x: Floats
    #: In m north of the user's own base station; NaN with recorded gains.
    y: Floats
    #: In m/s; NaN with recorded gains.
    speeds: Floats
    #: The user's present channel, the lowest if it has several, or -1 if it has none.
    current_channels: Ints
    #: The data in the user's queue, in bit; infinite for a full buffer.
    backlogs: Floats
    #: The head-of-line delay: the age of the user's oldest packet, in s, or 0 if it has none.
    waits: Floats
    #: For how much longer the user cannot be served after a change of channel or of cell, in s.
    pauses: Floats
    #: The user's own linear margin on top of the cell's, from outer-loop link adaptation (`failures`); else 1.
    margins: Floats
    #: The most that the user may send over all its channels, in W; infinite in the downlink.
    max_powers: Floats
    #: The user's channel by the time that this answer takes effect, once any earlier answer has.
    pending_channels: Ints


@dataclass(eq=False)
class OutcomeFields:
    #: The mean power sent, in W.
    power: float
    #: The share of user-slots in outage, among those with a QoS rate and data; 0 if there were none.
    outage: float
    #: The mean throughput, in bit/s.
    throughput: float
    #: The length of the epoch's slots, in s. An epoch in which no slot began has 0, and the current slot's figures.
    duration: float


@dataclass(eq=False)
class OutcomeColumns:
    #: The mean power sent, in W.
    power: Floats
    #: The share of user-slots in outage, among those with a QoS rate and data; 0 if there were none.
    outage: Floats
    #: The mean throughput, in bit/s.
    throughput: Floats
    #: The length of the epoch's slots, in s. An epoch in which no slot began has 0, and the current slot's figures.
    duration: Floats
