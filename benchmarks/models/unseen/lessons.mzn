% A week's lessons for parallel classes, with a few teachers for each subject. Any timetable will do.
int: classes; int: days; int: periods;
enum Subject = {Maths, English, Science, History, Art, Sport};
array[1..classes, 1..days, 1..periods] of var Subject: lesson;
constraint forall(c in 1..classes, s in Subject)(count(d in 1..days, p in 1..periods)(lesson[c, d, p] = s) <= days + 1);
constraint forall(c in 1..classes, d in 1..days, s in Subject)(count(p in 1..periods)(lesson[c, d, p] = s) <= 2);
constraint forall(d in 1..days, p in 1..periods, s in Subject)(count(c in 1..classes)(lesson[c, d, p] = s) <= 2);
solve :: int_search(array1d(lesson), dom_w_deg, indomain_min) satisfy;
