select
    questions.*,
    reviews.is_due
from {{ ref('review_questions') }} as questions
inner join {{ ref('reviews_due') }} as reviews on questions.review = reviews.review
order by questions.position
