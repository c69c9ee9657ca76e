"""The headings that tables go by, in English, Korean and German. Case, spaces and punctuation do not count."""

from xlrel.inputs.tables import Vocabulary

VARIABLE_HEADINGS = Vocabulary(
    "Name",
    {
        "Name": "name names variable-name var-name 이름 변수명 | symbol symbols notation 기호 formelzeichen "
        "| variable variables var random-variable random-variables basic-variable basic-variables design-variable rv "
        "parameter parameters param 변수 확률변수 설계변수 매개변수 파라미터 basisvariable "
        "| item quantity input factor 항목 구분 인자 영향인자 größe",
        "Distribution": "distribution distributions dist distr distrib distribution-type dist-type "
        "type-of-distribution probability-distribution pdf 분포 확률분포 분포형 분포형태 분포유형 분포종류 분포함수 "
        "확률분포형 verteilung verteilungstyp verteilungsart | type law family 유형 형태 typ",
        "Mean": "mean means mean-value average avg ave average-value expected-value expectation μ mu μx 평균 평균값 "
        "평균치 기댓값 기대값 mittelwert erwartungswert | m x̄ mittel | value values 값 wert",
        "COV": "cov cv coefficient-of-variation coefficients-of-variation coeff-of-variation coef-of-variation "
        "coeff-of-var coef-of-var coeff-var coef-var variation-coefficient coefficient-of-variance rsd relative-sd "
        "relative-standard-deviation 변동계수 변이계수 variationskoeffizient vark | v vx δ vk variation",
        "SD": "sd std stdev stddev stdv sdev standard-deviation standard-deviations standard-dev std-deviation "
        "st-deviation sigma σ σx 표준편차 standardabweichung stdabw stabw | s deviation 편차",
        "Variance": "variance σ² sigma² 분산 varianz",
        "Lower": "lower lower-bound lower-limit lower-boundary lb 하한 하한값 하한치 하한계 하한선 "
        "untergrenze untere-grenze untere-schranke "
        "| min xmin minimum min-value minimum-value low lo 최저 최소 최소값 최솟값 최소치",
        "Upper": "upper upper-bound upper-limit upper-boundary ub 상한 상한값 상한치 상한계 상한선 "
        "obergrenze obere-grenze obere-schranke "
        "| max xmax maximum max-value maximum-value high hi 최고 최대 최대값 최댓값 최대치",
        "Unit": "unit units uom unit-of-measure unit-of-measurement 단위 einheit | dimension dim",
    },
)

OBSERVATION_HEADINGS = Vocabulary(
    "Quantity",
    {
        "Quantity": "quantity quantities formula expression 물리량 관측량 측정항목 größe "
        "| name variable symbol 변수 | observation item what 항목",
        "t": "t age time inspection-age age-at-inspection 재령 시간 공용연수 경과연수 경과년수 alter zeit "
        "| year years 연수",
        "Relation": "relation relationship operator comparison rel 관계 부등호 | sign op condition 조건",
        "Value": "value measured-value observed-value measurement 값 측정값 관측값 측정치 wert messwert "
        "| measured observed result reading",
        "Error SD": "error-sd sd-error sd-of-error error-std error-std-dev error-standard-deviation measurement-error "
        "오차표준편차 측정오차 messfehler | sd std stdev stddev standard-deviation sigma σ error 오차 표준편차",
    },
)
