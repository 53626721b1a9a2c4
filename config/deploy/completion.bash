# shellcheck shell=bash
# Completes sigport's commands and options from its own help, so that the two cannot part.

_sigport() {
	local current=${COMP_WORDS[COMP_CWORD]} program=$1 words=
	local command=("${COMP_WORDS[1]}")

	[[ ${COMP_WORDS[1]} != db ]] || command+=("${COMP_WORDS[2]}")
	case $COMP_CWORD:${COMP_WORDS[1]}:$current in
	1:* | 2:db:*)
		words=$("$program" "${COMP_WORDS[@]:1:COMP_CWORD-1}" --help | awk '/^  [a-z]/ {print $1}')
		;;
	*:*:-*) words=$("$program" "${command[@]}" --help 2>/dev/null | grep -o -- '--[a-z][a-z-]*') ;;
	2:config:*) words="get set add delete history diff rollback confirm" ;;
	2:alarms:*) words="acknowledge unacknowledge" ;;
	2:migrate:*) words="eagle" ;;
	2:user:*) words="list set delete" ;;
	2:enable:* | 2:disable:*) words="link linkset port subsystem service" ;;
	2:reference:*) words="options counters schema" ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current" | sort -u)
}

complete -o default -F _sigport sigport
