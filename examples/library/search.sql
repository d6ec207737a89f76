-- Ctrl+Enter asks for each parameter, and remembers the answers. Try Dickens and 1860.
select title, author, published, on_shelf
from item
where lowercase(author) like '%' + lowercase(:author) + '%' and published >= :since
order by title;
