select
    questions.*,
    reviews.is_due,
    {{ is_demo() }} as is_demo
from {{ ref('review_questions') }} as questions
inner join {{ ref('reviews_due') }} as reviews on questions.review = reviews.review
order by questions.position
