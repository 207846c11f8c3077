"""Horizon picking: learn from interpreted sections, then pick others (Xiong et al.)."""

from tsingy.picking._functions import Picks, pick, project, train
from tsingy.picking._model import Model
from tsingy.picking._scoring import Score, score

__all__ = ["Model", "Picks", "Score", "pick", "project", "score", "train"]
