PYTHON ?= python3
VENV ?= .venv
RUN := $(VENV)/bin/python
export ORT_DISABLE_TELEMETRY := 1
APT := sh scripts/install-debian-packages

TESSERACT := tesseract-ocr $(foreach lang,chi-sim chi-tra jpn kor,tesseract-ocr-$(lang) tesseract-ocr-$(lang)-vert)
TEST_TOOLS := chromium ghostscript poppler-utils fonts-wqy-zenhei fonts-ipafont fonts-unfonts-core
TRAINING_FONTS := $(addprefix fonts-, \
	arphic-bkai00mp arphic-bsmi00lp arphic-gbsn00lp arphic-gkai00mp arphic-ukai arphic-uming babelstone-han baekmuk \
	cmu cns11643-kai crosextra-caladea crosextra-carlito cwtex-fs cwtex-heib cwtex-kai cwtex-ming cwtex-yen \
	dejavu-core dejima-mincho ebgaramond hanazono horai-umefont klee lexi-gulim lexi-saebom liberation linuxlibertine \
	lxgw-wenkai morisawa-bizud-gothic morisawa-bizud-mincho motoya-l-cedar motoya-l-maruberi mplus nanum nanum-extra \
	noto-cjk-extra open-sans oradano-mincho-gsrr roboto-unhinted sawarabi-gothic sawarabi-mincho urw-base35 wqy-microhei \
	dotgothic16 smiley-sans woowa-bm yozvox-yozfont-standard-kana)
# The plugin is also tested on the releases that paperless-ngx 2 and 3 pin, and on the first of 17.
OLD_OCRMYPDF := $(addprefix $(VENV)/ocrmypdf-,16.12.0 17.0.0 17.4.2)
BENCHMARKS := cases documents tables speed stages text long_documents values no_harm review formats spotting \
	papers.zhu papers.lu_tan papers.cho_sin pdf batches

.PHONY: demo test lint real-pages fuzz benchmarks models setup test-setup training-setup system

demo: setup
	$(RUN) -m examples.demo

test: test-setup
	$(RUN) -m pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.dev
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(VENV)/bin/lint-imports --no-cache
	$(RUN) -m mypy

real-pages: system $(VENV)/.dev
	$(RUN) -m benchmarks.guard

fuzz: test-setup
	HYPOTHESIS_PROFILE=fuzz $(RUN) -m pytest -q -m hypothesis

benchmarks: test-setup
	$(APT) fonts-cns11643-sung fonts-arphic-ukai
	$(PYTHON) -m venv build/rapidocr
	build/rapidocr/bin/python -m pip install -q 'rapidocr==3.10.*' onnxruntime
	$(RUN) -m benchmarks.pages build/rapidocr/bin/python
	$(RUN) -m benchmarks.ocr build/rapidocr/bin/python
	$(RUN) -m benchmarks.with_image build/rapidocr/bin/python
	set -e; for name in $(BENCHMARKS); do $(RUN) -m benchmarks.$$name; done

models: training-setup
	$(RUN) -m training.build_ngrams
	$(RUN) -m training.build_lexicons
	$(RUN) -m training.build_latin_words
	$(RUN) -m training.build_variants
	$(RUN) -m training.labelled.extract
	$(RUN) -m training.train_line_finder 60
	$(RUN) -m training.train_cutter 40
	$(RUN) -m training.train_classifier 140
	$(RUN) -m training.export
	$(RUN) -m training.train_rare_letters
	$(RUN) -m training.build_classes
	$(RUN) -m training.train_line_score 2700
	$(RUN) -m training.tables.train
	$(RUN) -m training.structure.train
	$(RUN) -m training.build_character_forms
	$(RUN) -m training.build_pdf_font
	$(RUN) -m training.build_shapes
	$(RUN) -m training.collect_errors 280
	$(RUN) -m training.collect_published_errors 72
	$(RUN) -m training.build_confusions
	$(RUN) -m training.train_edit_model
	$(RUN) -m training.train_term_model
	$(RUN) -m training.train_omission_model
	$(RUN) -m training.train_value_model
	$(RUN) -m training.fit_text_weights
	$(RUN) -m training.fit_image_weights 90

setup: system $(VENV)/.product

test-setup: system $(VENV)/.dev $(OLD_OCRMYPDF)
	$(APT) $(TEST_TOOLS)

training-setup: setup
	$(APT) $(TRAINING_FONTS) unicode-data
	$(RUN) -m pip install -q -e '.[training]'
	$(RUN) -m pip install -q --no-deps --target $(or $(CJKPOST_WORK),build/training)/teacher 'rapidocr==3.10.*'

system:
	$(APT) $(TESSERACT) fonts-noto-cjk

$(VENV)/bin/pip:
	$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(APT) python3-venv
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(VENV)/bin/pip
	$(RUN) -m pip install -q -e .
	touch $@

$(VENV)/.dev: pyproject.toml | $(VENV)/bin/pip
	$(RUN) -m pip install -q -e '.[dev]'
	touch $@ $(VENV)/.product

$(VENV)/ocrmypdf-%: | $(VENV)/.dev
	$(RUN) -m pip install -q --no-deps --target $@ ocrmypdf==$* deprecation
