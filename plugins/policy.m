% A grouping policy in Octave, for bridge.ts: users, highest rate first, take the channel where they add least power.
% Each line of standard input is one epoch's cell, as JSON. Answer each with one line: a channel for each user, from 0.
% Print anything else to standard error, with fprintf(2, ...).
1;

function total = group_power(seats)
  % Each row of seats is a member's noise over gain, and the SINR that it needs.
  total = 0;
  for seat = sortrows(seats)'
    total = total + seat(2) * (seat(1) + total);
  end
end

function answer = regroup(observation)
  users = observation.users;
  answer = zeros(1, numel(users));
  if isempty(users)
    return;
  end
  limit = min([observation.maxGroupSize, numel(users)]); % An absent limit arrives as [].
  groups = repmat({zeros(0, 2)}, 1, observation.channels);
  [~, order] = sort([users.rate], 'descend');
  for n = order
    sinr = sum(users(n).targetSinr); % 0 where it arrives as []: the link cannot carry the rate.
    seats = [observation.noise ./ users(n).gains(:), repmat(sinr, observation.channels, 1)];
    added = inf(1, observation.channels);
    for channel = find(cellfun(@(group) size(group, 1), groups) < limit)
      added(channel) = group_power([groups{channel}; seats(channel, :)]) - group_power(groups{channel});
    end
    [~, best] = min(added);
    groups{best}(end + 1, :) = seats(best, :);
    answer(n) = best - 1;
  end
end

while true
  % fgetl looks past the end of a line, and so would wait for the next epoch before it gave this one.
  line = fscanf(stdin, '%[^\n]', 1);
  if isempty(line)
    break;
  end
  fread(stdin, 1);
  % As a cell array, so that the answer for one user is a list too.
  fprintf('%s\n', jsonencode(num2cell(regroup(jsondecode(line)))));
  fflush(stdout);
end
