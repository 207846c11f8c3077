"""Horizon picking: learn from interpreted sections, then pick others (Xiong et al.)."""

from tsingy.picking._model import Model
from tsingy.picking._picking import Picks, pick, project
from tsingy.picking._scoring import Score, score
from tsingy.picking._training import train

__all__ = ["Model", "Picks", "Score", "pick", "project", "score", "train"]
