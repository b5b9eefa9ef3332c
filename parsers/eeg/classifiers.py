"""Left against right hand, from trials (n, samples, channels). Scores are positive for the first class."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from parsers.eeg import montage, prior
from parsers.eeg.features import band_powers, covariances, flattened, tangent, unflattened, whiteners
from parsers.eeg.frontend import Flags
from streams.model import Floats

Model = dict[str, Any]


class Classifier(ABC):
    """Fitted with the libraries, and run from plain arrays."""

    def __init__(self, labels: Sequence[str]) -> None:
        self.labels = labels

    @abstractmethod
    def measure(self, trials: Floats) -> Floats:
        """What is kept of each trial."""

    @abstractmethod
    def learn(self, measures: Floats, first: Flags) -> Model:
        """The model, as arrays."""

    @abstractmethod
    def score(self, measures: Floats, model: Model) -> Floats:
        """(n,)."""


class Tangent(Classifier):
    """The nearer class mean in tangent space (Barachant et al. 2012), in the mu and the beta band.

    A few dozen trials cannot fix hundreds of weights. Imagery changes few sources, so the difference of the means
    is nearly of low rank: cubing its eigenvalues keeps those sources and lets the noise fade, with no number of
    components to choose. The usual pattern of `prior` joins in twice, as far as the person's trials bear it out:
    before the cubing it helps to pick the sources, and after it, it steadies the weights.
    """

    PRIOR_BEFORE, PRIOR_AFTER = 0.7, 0.5

    def measure(self, trials: Floats) -> Floats:
        return covariances(trials, ((8, 14), (14, 30)))

    def learn(self, measures: Floats, first: Flags) -> Model:
        whitening = whiteners(measures)
        vectors = tangent(measures, whitening, 0.05)
        one, other = vectors[first].mean(axis=0), vectors[~first].mean(axis=0)
        usual = flattened(np.array([[prior.usual_difference(self.labels)] * 2]))[0] / np.sqrt(2)
        usual *= prior.trust(vectors @ usual, self._own_scores(vectors, first), first)
        weights = self._strongest((one - other + self.PRIOR_BEFORE * usual)[None])[0] + self.PRIOR_AFTER * usual
        return {"whitening": whitening, "weights": weights, "bias": -weights @ (one + other) / 2}

    def _strongest(self, differences: Floats) -> Floats:
        """Each difference (n, features) with its eigenvalues cubed, at length 1."""
        cubed = flattened(np.linalg.matrix_power(unflattened(differences, len(self.labels)), 3))
        return np.asarray(cubed / (np.linalg.norm(cubed, axis=1, keepdims=True) + 1e-30))

    def _own_scores(self, vectors: Floats, first: Flags) -> Floats:
        """Each trial's score without the prior, from the means of all the other trials."""
        others = ~np.eye(len(first), dtype=bool)
        one, other = (
            kept @ vectors / kept.sum(axis=1, keepdims=True).clip(min=1) for kept in (others & first, others & ~first)
        )
        return np.asarray((self._strongest(one - other) * (vectors - (one + other) / 2)).sum(axis=1))

    def score(self, measures: Floats, model: Model) -> Floats:
        return np.asarray(tangent(measures, model["whitening"], 0.05) @ model["weights"] + model["bias"])


class Csp(Classifier):
    """Common spatial patterns (Ramoser et al. 2000) of 8–30 Hz, then shrinkage LDA."""

    def measure(self, trials: Floats) -> Floats:
        return covariances(trials, ((8, 30),))[:, 0]

    def learn(self, measures: Floats, first: Flags) -> Model:
        from scipy.linalg import eigh
        from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

        one, other = measures[first].mean(axis=0), measures[~first].mean(axis=0)
        shares, axes = eigh(one, one + other)
        filters = axes[:, np.argsort(-np.abs(shares - 0.5))[:4]].T
        lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto", priors=[0.5, 0.5])
        lda.fit(self._powers(measures, filters), first)
        return {"filters": filters, "weights": lda.coef_[0], "bias": lda.intercept_[0]}

    def score(self, measures: Floats, model: Model) -> Floats:
        return np.asarray(self._powers(measures, model["filters"]) @ model["weights"] + model["bias"])

    @staticmethod
    def _powers(measures: Floats, filters: Floats) -> Floats:
        return np.asarray(np.log(((filters @ measures) * filters).sum(axis=-1)))


class BandPower(Classifier):
    """Log power at C3, Cz and C4 in 72 overlapping bands of 8–30 Hz, 12 principal components, and an RBF SVM."""

    BANDS = tuple((low, low + width) for width in (2, 4, 6, 8) for low in range(8, 31 - width))

    def measure(self, trials: Floats) -> Floats:
        columns = list(dict.fromkeys(montage.nearest(self.labels, site) for site in ("C3", "Cz", "C4")))
        columns = columns if len(columns) > 1 else list(range(min(3, len(self.labels))))
        return np.log(band_powers(trials[..., columns], self.BANDS)).reshape(len(trials), -1)

    def learn(self, measures: Floats, first: Flags) -> Model:
        from sklearn.decomposition import PCA
        from sklearn.svm import SVC

        pca = PCA(min(12, len(measures) - 1), svd_solver="full").fit(measures)
        points = pca.transform(measures)
        gamma = 1 / (points.shape[1] * points.var())
        svm = SVC(gamma=gamma, class_weight="balanced").fit(points, first)
        machine = {"support": svm.support_vectors_, "weights": svm.dual_coef_[0], "bias": svm.intercept_[0]}
        return {"mean": pca.mean_, "axes": pca.components_, "gamma": gamma, **machine}

    def score(self, measures: Floats, model: Model) -> Floats:
        points = (measures - model["mean"]) @ model["axes"].T
        distances = ((points[:, None] - model["support"]) ** 2).sum(axis=-1)
        return np.asarray(np.exp(-model["gamma"] * distances) @ model["weights"] + model["bias"])


CLASSIFIERS: dict[str, type[Classifier]] = {"tangent": Tangent, "csp": Csp, "bandpower": BandPower}
