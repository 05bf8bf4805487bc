; Adds noise to a grey picture and denoises it: by the filter, as a burst and, if `with-effect`, by the
; layer effect. Fails unless most of the noise goes.

(define (deviation layer) (cadr (gimp-drawable-histogram layer HISTOGRAM-RED 0 1)))

(define (add-noisy image seed)
  (let ((layer (car (gimp-layer-new image "Noisy" 256 256 RGB-IMAGE 100 LAYER-MODE-NORMAL))))
    (gimp-image-insert-layer image layer 0 0)
    (gimp-context-set-foreground "gray")
    (gimp-drawable-fill layer FILL-FOREGROUND)
    (gimp-drawable-merge-new-filter layer "gegl:noise-rgb" "" LAYER-MODE-REPLACE 1.0
                                    #:red 0.05 #:green 0.05 #:blue 0.05 #:seed seed)
    layer))

; `denoise` returns the layer that has the result.
(define (try name denoise)
  (let* ((image (car (gimp-image-new 256 256 RGB)))
         (layer (add-noisy image 1))
         (before (deviation layer)))
    (unless (< (* 4 (deviation (denoise image layer))) before) (error name "left the noise"))
    (gimp-image-delete image)))

(try "The filter"
     (lambda (image layer)
       (plug-in-dct2net #:run-mode RUN-NONINTERACTIVE #:image image #:drawables (vector layer))
       layer))
(try "The burst"
     (lambda (image layer)
       (car (plug-in-dct2net-stack #:run-mode RUN-NONINTERACTIVE #:image image
                                   #:drawables (vector layer (add-noisy image 2))))))
(when with-effect
  (try "The effect"
       (lambda (image layer)
         (gimp-drawable-merge-new-filter layer "dct2net:denoise" "" LAYER-MODE-REPLACE 1.0)
         layer)))
